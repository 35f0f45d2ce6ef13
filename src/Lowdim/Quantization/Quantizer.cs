using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>
/// Turns a vector into a code of 1 to 8 bits a value, with no training: a random rotation makes every coordinate close to
/// normal, so one fixed set of levels suits all data. A code depends on the row and the quantizer alone, and has the same bytes
/// on every processor. As a <see cref="Transform"/> it gives each row as its code decodes.
/// </summary>
/// <example><code>
/// var quantizer = Quantizer.Create(columns: 1536, bits: 4, seed: 42);
/// var code = new byte[quantizer.CodeBytes];
/// quantizer.Encode(embedding, code);
/// var prepared = new float[quantizer.PreparedQueryLength];
/// quantizer.PrepareQuery(query, prepared);
/// Estimate squared = quantizer.EstimateSquaredDistance(prepared, code);
/// </code></example>
public sealed partial class Quantizer : Transform
{
    internal const int MaxBits = 8;
    internal const int MaxColumns = 1 << 24;

    /// <summary>The seed's later rotations are those of <see cref="Refinement"/>.</summary>
    internal const int MaxSegments = 16;

    private const int RangeValues = 1 << 17;

    internal Quantizer(int bits, ulong seed, CenterLine center, HouseholderBasis? basis, IReadOnlyList<SegmentShape> shapes)
        : base(shapes.Sum(shape => shape.Columns), shapes.Sum(shape => shape.Columns))
    {
        (Bits, Seed, Center, Basis, CodeBytes) = (bits, seed, center, basis, center.Bytes);
        Segments = new CodeSegment[shapes.Count];
        for (int i = 0, column = 0; i < shapes.Count; column += shapes[i].Columns, CodeBytes += shapes[i].Bytes, i++)
        {
            Segments[i] = new(shapes[i], seed, i) { FirstColumn = column, FirstByte = CodeBytes };
        }
    }

    /// <summary>The bits for each value. With <see cref="FittedAxes"/>, some axes get more and others fewer, in as many bytes.</summary>
    public int Bits { get; }

    /// <summary>The seed of the rotation.</summary>
    public ulong Seed { get; }

    /// <summary>The length of a code: the bits, 6 bytes, and one value of the centre's type if there is a centre.</summary>
    public int CodeBytes { get; }

    /// <summary>How many principal axes were fitted to the data. It is 0 unless a <c>CompressionPlan</c> found that they pay.</summary>
    public int FittedAxes => Basis?.Count ?? 0;

    /// <summary>What a file of its codes is searched by, unless another metric is asked for. It changes no code.</summary>
    public SearchMetric Metric { get; internal init; }

    internal CenterLine Center { get; }

    internal HouseholderBasis? Basis { get; }

    internal CodeSegment[] Segments { get; }

    /// <summary>The bytes of what was fitted, which a file holds once.</summary>
    internal long FittedBytes => ((long)Center.Bytes * Inputs) + HouseholderBasis.BytesFor(FittedAxes, Inputs);

    internal Refinement Refinement => field ??= new(this);

    /// <summary>Creates a quantizer for rows of up to 2^24 columns that lie around the origin.</summary>
    /// <exception cref="LowdimException">The columns or the bits are out of range.</exception>
    public static Quantizer Create(int columns, int bits, ulong seed = 0)
    {
        RequireShape(columns, bits);
        return new(bits, seed, CenterLine.None, basis: null, [new(columns, bits)]);
    }

    /// <summary>
    /// Creates a quantizer for rows that lie around <paramref name="center"/>, such as their mean. Errors then follow a row's
    /// distance from the centre, and not its length.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/>, or <see cref="double"/> for rows whose differences float would lose.</typeparam>
    /// <exception cref="LowdimException">The columns or the bits are out of range, or a value is NaN or infinite.</exception>
    public static Quantizer Create<T>(ReadOnlySpan<T> center, int bits, ulong seed = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Precision.Require<T>();
        RequireShape(center.Length, bits);
        Finite.Require(center, default, default);
        return new(bits, seed, CenterLine.Through(center), basis: null, [new(center.Length, bits)]);
    }

    /// <summary>Writes a row's code of <see cref="CodeBytes"/>. After a thread's first call it allocates nothing.</summary>
    /// <remarks>A row within 1e-33 of the line through the centre counts as lying on it.</remarks>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or the row is longer than 1e30.</exception>
    public void Encode<T>(ReadOnlySpan<T> row, Span<byte> code)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Precision.Require<T>();
        RequireWidth(row.Length, Inputs, "takes");
        ArgumentOutOfRangeException.ThrowIfNotEqual(code.Length, CodeBytes);
        using var scratch = new CodeScratch(Inputs);
        if (!TryEncode(row, code, scratch))
        {
            throw Refusal(row);
        }
    }

    /// <summary>Writes the codes of many rows one after another, on all threads.</summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or a row is longer than 1e30.</exception>
    public void Encode<T>(DenseMatrix<T> rows, Memory<byte> codes, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireWidth(rows.Columns, Inputs, "takes");
        ArgumentOutOfRangeException.ThrowIfNotEqual(codes.Length, (long)rows.Rows * CodeBytes);
        EncodeBlock(rows, codes, firstRow: 0, run ?? RunOptions.Default);
    }

    /// <summary>Writes the row that a code stands for, without allocating.</summary>
    /// <exception cref="LowdimException">The width is wrong.</exception>
    public void Decode<T>(ReadOnlySpan<byte> code, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Precision.Require<T>();
        RequireWidth(row.Length, Outputs, "gives");
        ArgumentOutOfRangeException.ThrowIfNotEqual(code.Length, CodeBytes);
        using var scratch = new CodeScratch(Inputs);
        Decode(code, row, scratch);
    }

    /// <summary>Always fails: what rounding took is gone.</summary>
    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) =>
        throw new LowdimException("A quantizer has no inverse. A compressed file is read as its decoded rows, with no model.");

    /// <summary>Always fails: rounding is not linear.</summary>
    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) =>
        throw new LowdimException("A quantizer rounds values, which no matrix can express.");

    internal static void RequireShape(int columns, int bits)
    {
        if (columns is < 1 or > MaxColumns || bits is < 1 or > MaxBits)
        {
            throw new LowdimException(bits is < 1 or > MaxBits
                ? $"A code has 1 to {MaxBits} bits a value, not {bits}."
                : $"A quantizer takes 1 to {MaxColumns} columns, not {columns}.");
        }
    }

    internal static LowdimException TooLong(string what) =>
        new($"{what} is longer than 1e30, which is more than a code holds. Scale the data down.");

    /// <summary>Shares the rows of a block among the threads.</summary>
    internal void ForRanges(int rows, RunOptions run, Action<int, int> body) =>
        Work.ForRanges(rows, Math.Max(1, RangeValues / Inputs), 1, run, body);

    internal void EncodeBlock<T>(DenseMatrix<T> rows, Memory<byte> codes, long firstRow, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        ForRanges(rows.Rows, run, (first, count) =>
            EncodeRange(rows.Slice(first, count), codes.Span[(first * CodeBytes)..], firstRow + first));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Decode<T>(ReadOnlySpan<byte> code, Span<T> row, in CodeScratch scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (var segment in Segments)
        {
            segment.Decode(code, scratch.Row, scratch);
        }

        Basis?.Apply(scratch.Row, undo: true);
        Center.Join(Center.CoordinateIn(code), scratch.Row, row);
    }

    internal override int EfficientRows<T>(RunOptions run) => 1;

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run) =>
        ForRanges(rows.Rows, run, (first, count) =>
        {
            byte[] codes = new byte[count * CodeBytes];
            EncodeRange(rows.Slice(first, count).ToDense(), codes, firstRow + first);
            using var scratch = new CodeScratch(Inputs);
            for (int row = 0; row < count; row++)
            {
                Decode(codes.AsSpan(row * CodeBytes, CodeBytes), destination.Row(first + row), scratch);
            }
        });

    private static LowdimException Refusal<T>(ReadOnlySpan<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Finite.Require(vector, default, default);
        return TooLong("The vector");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EncodeRange<T>(DenseMatrix<T> rows, Span<byte> codes, long firstRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scratch = new CodeScratch(Inputs);
        for (int row = 0; row < rows.Rows; row++)
        {
            var upcoming = row + 1 < rows.Rows ? MemoryMarshal.Cast<T, float>(rows.Row(row + 1)) : default;
            if (!TryEncode<T>(rows.Row(row), codes.Slice(row * CodeBytes, CodeBytes), scratch, upcoming))
            {
                Finite.Require(rows.Slice(row, 1), firstRow + row);
                throw TooLong($"Row {firstRow + row + 1} (counting from 1)");
            }
        }
    }

    // NaN and infinity reach a length, so the values need no check of their own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryEncode<T>(ReadOnlySpan<T> row, Span<byte> code, in CodeScratch scratch, ReadOnlySpan<float> upcoming = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double coordinate = Center.Split(row, scratch.Row);
        Center.WriteCoordinate(coordinate, code);
        Basis?.Apply(scratch.Row);
        bool fits = Math.Abs(coordinate) <= CodeSegment.MaxLength;
        foreach (var segment in Segments)
        {
            fits &= segment.TryEncode(scratch.Row, code, scratch, segment.FirstColumn == 0 ? upcoming : default);
        }

        return fits;
    }
}
