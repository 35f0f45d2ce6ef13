using System.Numerics;

namespace Lowdim;

/// <summary>What a sample of the rows says about their codes: the centre line, and the axes if they pay. It serves every width.</summary>
internal sealed class QuantizerFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSampleRows = 8192;
    private const int MaxSampleValues = 1 << 23;
    private const int MeasuredRows = 64;

    private readonly CompressionOptions _options;
    private readonly CenterLine _center;
    private readonly AxisFit? _axes;
    private readonly long _fileRows;
    private readonly PairedBlock<T> _measured;

    /// <param name="rows">Where the sample comes from.</param>
    /// <param name="numbers">The rising numbers of its rows.</param>
    /// <param name="fileRows">The rows that will share the bytes of what is fitted.</param>
    /// <param name="options">What was asked for.</param>
    /// <param name="run">How to run.</param>
    public QuantizerFit(RowSource rows, long[] numbers, long fileRows, CompressionOptions options, RunOptions run)
    {
        var picked = RowPicker.Pick<T>(rows, numbers, run);
        var sample = picked.Values.ToDense();
        (_options, _fileRows, _center) = (options, fileRows, CenterFit.Of(sample, fileRows));
        _axes = options.FitAxes ? AxisFit.Of(sample, _center, fileRows, options.Seed, run) : null;

        // Rows that the axes were not fitted to.
        int every = _axes is null ? 1 : AxisFit.HeldOutEvery, available = sample.Rows / every, count = Math.Min(available, MeasuredRows);
        var (measured, places) = (new RowCollector<T>(sample.Columns, sparse: false, count), new long[count]);
        for (int i = 0; i < count; i++)
        {
            int row = (i * available / count * every) + every - 1;
            measured.Add(picked with { Labels = null }, row, 1);
            places[i] = numbers[row];
        }

        _measured = new(measured.ToBlock(), measured.ToBlock().Values, places);
    }

    /// <summary>The numbers of a sample from all over so many rows.</summary>
    public static long[] SampleOf(long rows, int columns, ulong seed) =>
        RowPicker.Spread(rows, Math.Clamp(MaxSampleValues / columns, 2, MaxSampleRows), seed);

    /// <summary>The quantizer with a random rotation alone.</summary>
    public Quantizer Plain(int bits) => Create(bits, basis: null, [new(_measured.Reduced.Columns, bits)]);

    /// <summary>The one with fitted axes, if it promises clearly less error in the same bytes.</summary>
    public Quantizer? Fitted(int bits) => _axes?.BestFor(bits, _fileRows) is var (basis, shapes) ? Create(bits, basis, shapes) : null;

    public Quantizer Best(int bits) => Fitted(bits) ?? Plain(bits);

    /// <summary>What a quantizer does to all pairs of a few rows of the sample.</summary>
    public Distortion Measure(Quantizer quantizer, RunOptions run)
    {
        var (original, numbers) = (_measured.Original, _measured.Numbers);
        var decoded = DenseMatrix<T>.Uninitialized(original.Rows, original.Columns);
        for (int i = 0; i < original.Rows; i++)
        {
            quantizer.ApplyBlock(original.Values.Slice(i, 1), decoded.Slice(i, 1), numbers[i], run.Silent);
        }

        var (both, tally) = (new PairedBlock<T>(original, decoded, numbers), new PairTally(eps: null));
        for (int i = 0; i < both.Rows; i++)
        {
            for (int j = i + 1; j < both.Rows; j++)
            {
                tally.Add(both.Measure(i, both, j, DistanceMetric.L2));
            }
        }

        return new(tally, new(), _fileRows, exhaustive: both.Rows == _fileRows);
    }

    private Quantizer Create(int bits, HouseholderBasis? basis, SegmentShape[] shapes) =>
        new(bits, _options.Seed, _center, basis, shapes) { Metric = _options.Metric };
}
