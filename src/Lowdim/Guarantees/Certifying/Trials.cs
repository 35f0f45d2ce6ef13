using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>One map and what it did.</summary>
internal sealed record Trial(Projection Map, Distortion Distortion)
{
    public bool Holds => Distortion is { Exhaustive: true, Holds: true };
}

/// <summary>Draws maps and checks them on one set of rows.</summary>
internal sealed class Trials<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long MaxLoadedBytes = 128 << 20;

    private readonly CertificationOptions _options;

    public Trials(RowSource rows, double eps, CertificationOptions options, int defaultDraws, RunOptions run)
    {
        ArgumentNullException.ThrowIfNull(rows);
        DimensionPlan.RequireEps(eps);
        (_options, Eps, Run) = (options, eps, run);
        Kind = options.Kind ?? ProjectionKinds.Auto(rows.IsSparse);
        Draws = options.Draws ?? defaultDraws;
        if (Draws < 1)
        {
            throw new LowdimException($"Certifying needs at least one draw, not {Draws}.");
        }

        // Every check reads the rows again, so those that are few enough are parsed only once.
        Rows = rows.Repeatable<T>(run.Silent);
        Count = Rows.CountRows(run.Silent);
        double bytes = Count * PairWork.For<T>(Rows, Count, 0, Kind.Metric(), run).ValuesPerRow * Unsafe.SizeOf<T>();
        if (Rows is not MatrixSource<T> && bytes <= Math.Min(MaxLoadedBytes, MemoryLimit.Bytes / 8))
        {
            Rows = Rows.ReadAll<T>(run.Silent).AsSource();
        }
    }

    public RowSource Rows { get; }

    public long Count { get; }

    public ProjectionKind Kind { get; }

    public double Eps { get; }

    public int Draws { get; }

    public int DrawsUsed { get; private set; }

    public RunOptions Run { get; }

    /// <summary>The least k that the options allow.</summary>
    public int MinDimensions => Math.Max(1, _options.Projection?.Nonzeros ?? 1);

    public Projection Draw(int draw, int dimensions)
    {
        DrawsUsed = Math.Max(DrawsUsed, draw + 1);
        return Projection.Create(Kind, Rows.Columns, dimensions, unchecked(_options.Seed + (ulong)draw), _options.Projection);
    }

    /// <summary>Checks every pair of <paramref name="rows"/>, unless one turns up whose error is above the limit.</summary>
    public Trial Check(Projection map, RowSource rows, double abandonAbove)
    {
        var options = new DistortionOptions
        {
            Eps = Eps,
            Pairs = DistortionOptions.AllPairs,
            Metric = Kind.Metric(),
            AbandonAbove = abandonAbove,
        };
        return new(map, Distortion.Measure<T>(rows, map.Apply(rows), options, rows == Rows ? Run : Run.Silent));
    }

    /// <summary>The first draw that holds, or else the best. A draw is dropped as soon as it is worse than the best so far.</summary>
    public Trial FirstThatHolds(int dimensions)
    {
        var best = Check(Draw(0, dimensions), Rows, double.PositiveInfinity);
        for (int draw = 1; draw < Draws && !best.Holds; draw++)
        {
            var trial = Check(Draw(draw, dimensions), Rows, best.Distortion.WorstError);
            best = trial.Distortion.Exhaustive ? trial : best;
        }

        return best;
    }
}
