using System.Buffers;
using System.Numerics;

namespace Lowdim;

/// <summary>Fits cells to a sample of the rows, and fills them in two passes: one to size each cell, and one to encode.</summary>
internal sealed class CodeBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MaxTrainingRows = InvertedFile.MaxCells * TrainingRowsPerCell;

    private const int TrainingRowsPerCell = 32;
    private const int MinTrainingRows = 1024;
    private const int MinCellRows = 128;

    // With these, about half as many rows again as the top are measured.
    private const int BitsBesideRows = 4;

    // The codes of a compact index may lose this share of the misses that are allowed, and the cells that are not probed the rest.
    private const double ShareOfCodes = 0.6;

    private readonly IndexedRows<T> _rows;
    private readonly IndexOptions _options;
    private readonly SearchSpace<T> _space;
    private readonly CellQuantizer _rotating;
    private readonly Centroids _centroids;

    /// <summary>Learns from the <paramref name="training"/> points, in a <paramref name="space"/> that is fitted unless given.</summary>
    public CodeBuilder(IndexedRows<T> rows, int[] training, IndexOptions options, RunOptions run, SearchSpace<T>? space = null)
    {
        (_rows, _options) = (rows, options);
        _space = space ?? SearchSpace<T>.Fit(
            rows.Sample(SearchSpace<T>.SampleRows, options.Seed), rows.Sample(MinTrainingRows, options.Seed), options, forCodes: true);
        _rotating = new(_space.Width, bits: 1, options.Seed);
        int points = rows.Distinct.Length;
        int count = Math.Clamp(Math.Min((int)(2 * Math.Sqrt(points)), points / MinCellRows), 1, InvertedFile.MaxCells);
        int[] slots = [.. training.Take(Math.Max(count * TrainingRowsPerCell, MinTrainingRows)).Select(point => rows.Distinct[point])];
        var sample = DenseMatrix<float>.Uninitialized(slots.Length, _space.Width);
        ForPoints(slots, run.Silent, (first, block, _) => block.Values.CopyTo(sample.Slice(first, block.Rows).Values));
        _centroids = Centroids.Of(CoarseQuantizer.KMeans(sample, count, centers => Centroids.Of(centers).Assign, run));
    }

    /// <summary>Codes beside the rows. Null if a search would take more than <paramref name="maxWork"/>.</summary>
    public CodeSearcher<T>? WithRows(StoredRows<T> stored, HeldOut<T> heldOut, double maxWork, RunOptions run) =>
        Tune(EncodeAll(BitsBesideRows, run) with { Rows = stored, Copies = _rows.Copies }, heldOut, maxWork, run);

    /// <summary>Codes alone, with the fewest bits that reach the recall and some <paramref name="spareBits"/>.</summary>
    public CodeSearcher<T> Compact(HeldOut<T> heldOut, int spareBits, RunOptions run)
    {
        // Only rows that are close to a query can displace its neighbours, so those are enough to judge a width.
        var tuning = heldOut.Halves().Tuning;
        int[] close = [.. tuning.Close.SelectMany(slots => slots).Distinct().Order()];
        int bits = 1;
        for (int most = Quantizer.MaxBits; bits < most;)
        {
            int middle = (bits + most) / 2;
            var trial = new CodeTuning<T>(Encode(close, middle, run.Silent), _rows, _options.Recall, run);
            (bits, most) = trial.Ceiling(tuning).Value >= 1 - (ShareOfCodes * (1 - _options.Recall)) ? (bits, middle) : (middle + 1, most);
        }

        for (bits = Math.Min(bits + spareBits, Quantizer.MaxBits); ; bits++, run = run.Silent)
        {
            var tuned = Tune(EncodeAll(bits, run), heldOut, double.MaxValue, run)!;
            if (tuned.Recall.Value >= _options.Recall || bits == Quantizer.MaxBits)
            {
                return tuned;
            }
        }
    }

    /// <summary>The codes of all rows, not yet tuned.</summary>
    public CodeSearcher<T> EncodeAll(int bits, RunOptions run) => Encode(_rows.All.Slots, bits, run);

    private CodeSearcher<T>? Tune(CodeSearcher<T> searcher, HeldOut<T> heldOut, double maxWork, RunOptions run) =>
        new CodeTuning<T>(searcher, _rows, _options.Recall, run).Tune(heldOut, maxWork) is { } tuned
            ? tuned with { FittedWork = tuned.Work }
            : null;

    private CodeSearcher<T> Encode(int[] all, int bits, RunOptions run)
    {
        int[] slots = _rows.Distinct.Length == _rows.All.Count ? all : Array.FindAll(all, slot => _rows.FirstOf[slot] == slot);
        var (cellOf, biases) = (new int[slots.Length], new float[slots.Length]);
        ForPoints(slots, run.Part(0, 0.7), (first, block, own) =>
        {
            _centroids.Assign(block, cellOf.AsSpan(first, block.Rows));
            own.CopyTo(biases, first);
        });

        var (sizes, placeOf, leastBiases) = (new int[_centroids.Count], new int[slots.Length], new float[_centroids.PaddedCount]);
        Array.Fill(leastBiases, float.PositiveInfinity);
        for (int point = 0; point < slots.Length; point++)
        {
            placeOf[point] = sizes[cellOf[point]]++;
            leastBiases[cellOf[point]] = Math.Min(leastBiases[cellOf[point]], biases[point]);
        }

        var quantizer = new CellQuantizer(_space.Width, bits, _options.Seed);
        using var cells = new CellFiller(quantizer, sizes, _options.MemoryBudget);
        ForPoints(slots, run.Part(0.7, 0.3), (first, block, _) =>
        {
            using var scratch = new CodeScratch(_space.Width);
            byte[] code = new byte[quantizer.CodeBytes];
            for (int point = first; point < first + block.Rows; point++)
            {
                quantizer.Encode(block.Row(point - first), biases[point], slots[point], _centroids[cellOf[point]], code, scratch);
                cells.Set(cellOf[point], placeOf[point], code);
            }
        });
        var file = cells.Finish(_centroids, leastBiases);
        foreach (int slot in all.Where(slot => _rows.FirstOf[slot] != slot))
        {
            file.Shared.Join(slot, _rows.FirstOf[slot]);
        }

        return new(_options.Metric, _space, file);
    }

    /// <summary>Passes blocks of rotated points with their biases, on all threads.</summary>
    private void ForPoints(int[] slots, RunOptions run, Action<int, DenseMatrix<float>, float[]> use) =>
        (_rows.All with { Slots = slots }).ForBlocks(run, (first, rows) =>
        {
            float[] buffer = ArrayPool<float>.Shared.Rent(rows.Rows * _space.Width), biases = new float[rows.Rows];
            var points = new DenseMatrix<float>(rows.Rows, _space.Width, buffer.AsMemory(0, rows.Rows * _space.Width));
            for (int row = 0; row < rows.Rows; row++)
            {
                biases[row] = _space.Place(new(rows, row), isQuery: false, points.Row(row));
                _rotating.Rotate(points.Row(row));
            }

            use(first, points, biases);
            ArrayPool<float>.Shared.Return(buffer);
        });
}
