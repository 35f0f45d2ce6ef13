using System.Numerics;

namespace Lowdim;

/// <summary>What a sample of the rows says about their codes: the centre line, and the axes if they pay. It serves every width.</summary>
internal sealed class QuantizerFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSampleRows = 8192;
    private const int MaxSampleValues = 1 << 23;

    private readonly CompressionOptions _options;
    private readonly CenterLine _center;
    private readonly AxisFit? _axes;
    private readonly long _fileRows;
    private readonly CodeSample<T> _measured;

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
        _measured = new(picked, row => numbers[row], _axes is null ? 1 : AxisFit.HeldOutEvery);
    }

    /// <summary>The numbers of a sample from all over so many rows.</summary>
    public static long[] SampleOf(long rows, int columns, ulong seed) =>
        RowPicker.Spread(rows, Math.Clamp(MaxSampleValues / columns, 2, MaxSampleRows), seed);

    /// <summary>The quantizer with a random rotation alone.</summary>
    public Quantizer Plain(int bits) => Create(bits, basis: null, [new(_measured.Columns, bits)]);

    /// <summary>The one with fitted axes, if it promises clearly less error in the same bytes.</summary>
    public Quantizer? Fitted(int bits) => _axes?.BestFor(bits, _fileRows) is var (basis, shapes) ? Create(bits, basis, shapes) : null;

    public Quantizer Best(int bits) => Fitted(bits) ?? Plain(bits);

    /// <summary>What a quantizer does to all pairs of a few rows of the sample.</summary>
    public Distortion Measure(Quantizer quantizer, RunOptions run) => _measured.Measure(quantizer, _fileRows, run);

    private Quantizer Create(int bits, HouseholderBasis? basis, SegmentShape[] shapes) =>
        new(bits, _options.Seed, _center, basis, shapes) { Metric = _options.Metric };
}
