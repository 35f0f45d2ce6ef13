using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Where the training rows lie, as balls around a few of them that cover all of a sample with room to spare. A row outside them is far
/// from every training row. Wide rows are projected for this.
/// </summary>
internal sealed class TrainingRegion
{
    private const string Section = "region";
    private const int Width = 64;
    private const int MaxCenters = 256;
    private const int Pairs = 1000;

    // The share of the usual distance below which a row does not count as another's nearest.
    private const double NearCopy = 0.01;

    private readonly Projection? _projection;
    private readonly DenseMatrix<double> _centers;
    private readonly double _radius;
    private readonly KnownColumns? _known;
    private readonly ulong _seed;

    private TrainingRegion(Projection? projection, DenseMatrix<double> centers, double radius, KnownColumns? known, ulong seed) =>
        (_projection, _centers, _radius, _known, _seed) = (projection, centers, radius, known, seed);

    /// <summary>The region of some finite rows, or null if their distances say nothing.</summary>
    public static TrainingRegion? Of<T>(RowMatrix<T> sample, ulong seed, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var known = sample is SparseMatrix<T> sparse && sparse.Columns > Width ? KnownColumns.Of(sparse) : null;
        var projection = ProjectionFor(sample.Columns, known is not null, seed);
        var rows = Narrow(sample, projection, run);
        var (centers, cover) = Cover(rows, run);
        double typical = TypicalDistance(rows, seed);

        // How far a row of the thinnest tail is from its nearest. The loneliest of all may be a mistake.
        double gap = Gaps(centers, NearCopy * typical).OrderDescending().ElementAtOrDefault(1 + (rows.Rows / 1000));

        // The room is about the usual distance of two rows. It is less between tight clusters, and more where the tails are long or
        // the rows too few to show them.
        double room = Math.Max(1.25 * Math.Min(typical, 16 * gap), Math.Min(2 * gap, 5 * typical)) * (1 + (30.0 / rows.Rows));
        double radius = Math.Max(1.5 * cover, double.Hypot(cover, room));
        return double.IsNormal(radius * radius) ? new(projection, centers, radius, known, seed) : null;
    }

    public static TrainingRegion? Read(ModelReader model, int columns)
    {
        if (!model.HasSection(Section))
        {
            return null;
        }

        var section = model.GetSection(Section);
        var (count, width, seed) = (section.GetInt32("centers", 1, MaxCenters), Math.Min(columns, Width), section.GetUInt64("seed"));
        var known = KnownColumns.Read(model);
        var centers = new DenseMatrix<double>(count, width, model.ReadArray<double>("region_centers", count, width));
        return new(ProjectionFor(columns, known is not null, seed), centers, section.GetDouble("radius"), known, seed);
    }

    public void Write(ModelWriter model)
    {
        model.AddSection(Section, new() { ["centers"] = _centers.Rows, ["radius"] = _radius, ["seed"] = _seed });
        model.AddArray<double>("region_centers", _centers.Values, _centers.Rows, _centers.Columns);
        _known?.Write(model);
    }

    /// <summary>How many of some finite rows lie outside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountFar<T>(RowMatrix<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (narrow, far) = (Narrow(rows, _projection, run), 0);
        for (int row = 0; row < rows.Rows; row++)
        {
            // The last centres are in the thick of the rows, and the first at their edges.
            int center = _centers.Rows - 1;
            while (center >= 0 && SquaredDistance(narrow.Row(row), _centers.Row(center)) > _radius * _radius)
            {
                center--;
            }

            far += center < 0 || _known?.IsStrange(rows, row) == true ? 1 : 0;
        }

        return far;
    }

    private static Projection? ProjectionFor(int columns, bool sparse, ulong seed) =>
        columns <= Width ? null : Projection.Create(sparse ? ProjectionKind.Sparse : ProjectionKind.Hadamard, columns, Width, seed);

    private static DenseMatrix<double> Narrow<T>(RowMatrix<T> rows, Projection? projection, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => (projection?.Apply(rows, run.Silent) ?? rows.ToDense()).In<T, double>();

    /// <summary>
    /// Takes as the next centre the row that is farthest from all so far (Gonzalez, 1985), so that rare kinds of rows get theirs. It
    /// also gives the farthest that any row is from a centre.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (DenseMatrix<double> Centers, double Cover) Cover(DenseMatrix<double> rows, RunOptions run)
    {
        var (centers, next) = (new List<int>(), 0);
        double[] nearest = new double[rows.Rows];
        Array.Fill(nearest, double.PositiveInfinity);
        while (centers.Count < MaxCenters && nearest[next] > 0)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            var center = rows.Row(next);
            for (int row = 0; row < nearest.Length; row++)
            {
                nearest[row] = Math.Min(nearest[row], SquaredDistance(rows.Row(row), center));
            }

            centers.Add(next);
            next = LogSpace.IndexOfGreatest(nearest);
        }

        return (rows.Gather([.. centers]).ToDense(), Math.Sqrt(nearest[next]));
    }

    /// <summary>How far each centre is from the nearest of those beyond some distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Gaps(DenseMatrix<double> centers, double least)
    {
        double[] gaps = new double[centers.Rows];
        for (int i = 0; i < gaps.Length; i++)
        {
            gaps[i] = double.PositiveInfinity;
            for (int j = 0; j < gaps.Length; j++)
            {
                double distance = Math.Sqrt(SquaredDistance(centers.Row(i), centers.Row(j)));
                gaps[i] = distance > least && distance < gaps[i] ? distance : gaps[i];
            }
        }

        return gaps;
    }

    /// <summary>The median over pairs of rows that differ, or 0.</summary>
    private static double TypicalDistance(DenseMatrix<double> rows, ulong seed)
    {
        var random = new RandomSequence(new(seed, Purpose.KernelPairs), row: 1);
        double Draw() => SquaredDistance(rows.Row((int)random.NextBelow(rows.Rows)), rows.Row((int)random.NextBelow(rows.Rows)));
        double[] distances = [.. Enumerable.Range(0, Pairs).Select(_ => Draw()).Where(distance => distance > 0).Order()];
        return Math.Sqrt(distances.ElementAtOrDefault(distances.Length / 2));
    }

    private static double SquaredDistance(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        Distances.Dense<double, Distances.Square>(first, second);
}
