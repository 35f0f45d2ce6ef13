using System.Numerics;

namespace Lowdim;

/// <summary>The projection that rows go through before a model learns from them.</summary>
public abstract record ReductionOptions
{
    private protected ReductionOptions()
    {
    }

    /// <summary>k, the number of columns to project to. Rows that have no more are not projected. Each model has a default.</summary>
    public int? Dimensions { get; init; }

    /// <summary>The kind of projection. The default is that of <see cref="ProjectionKinds.Auto"/>.</summary>
    public ProjectionKind? Kind { get; init; }

    /// <summary>The seed of the projection and of all else that is random.</summary>
    public ulong Seed { get; init; }

    internal static Projection NewProjection(ProjectionKind? kind, RowSource source, int dimensions, ulong seed) =>
        kind == ProjectionKind.Cauchy
            ? throw new LowdimException("The cauchy kind does not keep the Euclidean distances that these models rest on.")
            : Projection.Create(kind ?? ProjectionKinds.Auto(source.IsSparse), source.Columns, dimensions, seed);

    /// <summary>Chooses the transform, and holds all rows that come out of it.</summary>
    internal (Transform Transform, RowBlock<T> Rows) Reduce<T>(
        RowSource source, TrainingLabels labels, int defaultDimensions, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int dimensions = Dimensions ?? defaultDimensions;
        Transform transform = dimensions >= source.Columns
            ? new IdentityTransform(source.Columns) : NewProjection(Kind, source, dimensions, Seed);
        var rows = transform.Apply(source).ReadAll<T>(run);
        return rows.Values.Rows > 0 ? (transform, rows) : throw labels.NothingLeft();
    }
}
