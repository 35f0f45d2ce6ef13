using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A block of rows with both of its sides ready for their estimators.</summary>
internal sealed record ReadyBlock<T>(PairedBlock<T> Block, ReadyRows<T> Original, ReadyRows<T> Reduced)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Takes the estimated distances from one row to the rows of a tile.</summary>
internal interface ITileVisitor
{
    /// <summary>Returns false to stop the sweep.</summary>
    bool Visit(int otherRow, ReadOnlySpan<float> original, ReadOnlySpan<float> reduced);

    void Finish();
}

/// <summary>Estimates the distances from held rows to other rows, original and reduced, tile by tile on all threads.</summary>
internal sealed class TileSweep<T>(PairedBlock<T> sample, DistanceMetric metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An estimate is used as it is if it is sure to be this close; typically it is a hundred times closer.</summary>
    public const float MaxRelativeError = 2e-3f;

    private const int MaxTileRows = 512;
    private const int TileValues = 1 << 21;
    private const int PieceRows = 2016;

    private readonly DistanceEstimator<T> _original = DistanceEstimator<T>.For(sample.Original.Values, metric, reduced: false);
    private readonly DistanceEstimator<T> _reduced = DistanceEstimator<T>.For(sample.Reduced, metric, reduced: true);

    // Both strips of estimates stay in L2 until they are visited. Direct distances are slow, so they go in small pieces.
    private readonly int _stripRows = metric == DistanceMetric.L2 ? 96 : 6;
    private readonly int _tileRows = metric == DistanceMetric.L1 ? 32 : (int)Math.Clamp(
        TileValues * (long)sample.Rows / (sample.Original.Values.Stored().Length + 1L) / 32 * 32, 32, MaxTileRows);

    private volatile bool _stopped;

    public DistanceMetric Metric => metric;

    /// <summary>Turns a ratio of estimates into a ratio of distances.</summary>
    public float RatioFactor => (float)(_original.Scale / _reduced.Scale);

    public bool Stopped => _stopped;

    /// <summary>A pair's distances in the units of the estimates.</summary>
    public (float Original, float Reduced) Scaled(in RowPair pair) =>
        ((float)(pair.Original * _original.Scale), (float)(pair.Reduced * _reduced.Scale));

    public ReadyBlock<T> Prepare(PairedBlock<T> block, RunOptions run) =>
        new(block, _original.Prepare(block.Original.Values, run.Silent), _reduced.Prepare(block.Reduced, run.Silent));

    /// <summary>
    /// Visits every pair of a held row and another, with a new visitor for each piece, given its tile's first row and
    /// size. If the two blocks are one, only pairs in which the held row comes first are visited. The pieces do not
    /// depend on the number of threads.
    /// </summary>
    public void Run(ReadyBlock<T> held, ReadyBlock<T> others, Func<int, int, ITileVisitor> visitorFor, RunOptions run)
    {
        bool same = ReferenceEquals(held, others);
        var pieces = new List<(int Tile, int Other)>();
        for (int tile = 0; tile < held.Block.Rows; tile += _tileRows)
        {
            for (int other = same ? tile + 1 : 0; other < others.Block.Rows; other += PieceRows)
            {
                pieces.Add((tile, other));
            }
        }

        Work.For(pieces.Count, run, piece =>
        {
            var (tile, other) = pieces[piece];
            if (!_stopped)
            {
                int width = Math.Min(_tileRows, held.Block.Rows - tile);
                var visitor = visitorFor(tile, width);
                Sweep(held, tile, width, others, other, visitor, run.CancellationToken);
                visitor.Finish();
            }
        });
    }

    private void Sweep(
        ReadyBlock<T> held, int tile, int width, ReadyBlock<T> others, int firstOther, ITileVisitor visitor, CancellationToken cancellation)
    {
        using var before = new Scratch<float>(_stripRows * width);
        using var after = new Scratch<float>(_stripRows * width);
        var estimateOriginal = _original.OpenTile(held.Original, tile, width);
        var estimateReduced = _reduced.OpenTile(held.Reduced, tile, width);
        int end = Math.Min(firstOther + PieceRows, others.Block.Rows);
        for (int strip = firstOther; strip < end && !_stopped; strip += _stripRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(_stripRows, end - strip);
            estimateOriginal(others.Original, strip, count, before.Span);
            estimateReduced(others.Reduced, strip, count, after.Span);
            for (int i = 0; i < count; i++)
            {
                int visible = ReferenceEquals(held, others) ? Math.Min(width, strip + i - tile) : width;
                if (!visitor.Visit(strip + i, before.Span.Slice(i * width, visible), after.Span.Slice(i * width, visible)))
                {
                    _stopped = true;
                }
            }
        }
    }
}
