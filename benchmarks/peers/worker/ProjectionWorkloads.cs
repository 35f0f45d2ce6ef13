using System.Globalization;

namespace Lowdim.Benchmarks;

internal static class ProjectionWorkloads
{
    /// <summary>INPUT KIND K OUTPUT MODEL [new-output]. The map is made anew in every run.</summary>
    public static Workload Project(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]);
        var kind = ProjectionKinds.FromName(arguments[1])!.Value;
        var reduced = new DenseMatrix<float>(rows.Rows, int.Parse(arguments[2], CultureInfo.InvariantCulture));
        Projection NewMap() => Projection.Create(kind, rows.Columns, reduced.Columns);
        return new(
            arguments is [.., "new-output"] ? () => reduced = NewMap().Apply(rows) : () => NewMap().Apply(rows, reduced),
            () =>
            {
                Workload.Write(arguments[3], reduced);
                NewMap().Save(arguments[4]);
            });
    }

    /// <summary>INPUT. The least that any projection of it must do.</summary>
    public static Workload ReadOnce(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense();
        return new(() => MachineLimits.ReadOnce(rows), () => { });
    }

    /// <summary>INPUT OUTPUT.</summary>
    public static Workload Read(string[] arguments)
    {
        RowMatrix<float>? rows = null;
        return new(() => rows = Workload.Load(arguments[0]), () => Workload.Write(arguments[1], rows!));
    }
}
