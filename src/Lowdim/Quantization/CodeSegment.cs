using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A run of coordinates that get the same number of bits.</summary>
/// <param name="Columns">How many there are.</param>
/// <param name="Bits">The bits for each.</param>
/// <param name="LengthBytes">4 if their length is kept as float32, or 2 for its upper half, a bfloat16.</param>
internal readonly record struct SegmentShape(int Columns, int Bits, int LengthBytes = sizeof(float))
{
    public const int ShortLengthBytes = 2;

    public int HeaderBytes => LengthBytes + (Bits == 0 ? 0 : sizeof(ushort));

    public int Bytes => HeaderBytes + Integers.DivideUp(Columns * Bits, 8);
}

/// <summary>
/// The scalar quantizer of RaBitQ and EDEN on one run of coordinates: a random rotation makes them close to normal, and each is
/// rounded to one of 2^B even levels. The code is the length, the tangent of the angle between the coordinates and
/// their levels as float16, and the packed levels. With no bits it is the length alone.
/// </summary>
internal sealed class CodeSegment
{
    /// <summary>The sums over a longer vector could leave the range of float.</summary>
    public const double MaxLength = 1e30;

    /// <summary>A shorter vector counts as zero.</summary>
    public const double MinLength = 1e-33;

    // More than any rotation has, so that each takes its signs from rows of its own in the random table.
    private const int StepsPerRotation = 8;

    private readonly Rotation<float>? _rotation;

    /// <param name="shape">The width and the bits.</param>
    /// <param name="seed">The quantizer's seed.</param>
    /// <param name="number">Which of the seed's rotations to use.</param>
    public CodeSegment(SegmentShape shape, ulong seed, int number)
    {
        (Shape, Columns, Bits, Bytes) = (shape, shape.Columns, shape.Bits, shape.Bytes);
        _rotation = Bits == 0 ? null : new(Columns, Rotation<float>.RoundsFor(Columns), seed, number * StepsPerRotation);
    }

    public SegmentShape Shape { get; }

    public int Columns { get; }

    public int Bits { get; }

    public int Bytes { get; }

    /// <summary>Where its coordinates start in a row.</summary>
    public int FirstColumn { get; init; }

    /// <summary>Where its bytes start in a code.</summary>
    public int FirstByte { get; init; }

    /// <summary>For each number of bits, the mean squared error on a standard normal value.</summary>
    public static ReadOnlySpan<double> SquaredErrors => [1, 0.3634, 0.1188, 0.03744, 0.01154, 0.003495, 0.00104, 0.000304, 0.0000877];

    /// <summary>The deviation of a level from its share of the coordinate, in steps.</summary>
    public static double RoundingOf(int bits) => Math.Sqrt(SquaredErrors[bits] * (1 - SquaredErrors[bits])) / Steps[bits];

    // For each number of bits, the spacing with the least such error. Saved codes depend on these figures.
    private static ReadOnlySpan<double> Steps => [0, 1.596, 0.9957, 0.586, 0.3352, 0.1881, 0.1041, 0.0569, 0.0308];

    /// <summary>The most that a short length is off by, as a share of it.</summary>
    public double LengthRounding => HasShortLength ? 1.0 / 256 : 0;

    private bool HasShortLength => Shape.LengthBytes == SegmentShape.ShortLengthBytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float LengthIn(ReadOnlySpan<byte> code) => HasShortLength
        ? BitConverter.Int32BitsToSingle(BinaryPrimitives.ReadUInt16LittleEndian(code[FirstByte..]) << 16)
        : BinaryPrimitives.ReadSingleLittleEndian(code[FirstByte..]);

    public float TangentIn(ReadOnlySpan<byte> code) =>
        (float)BinaryPrimitives.ReadHalfLittleEndian(code[(FirstByte + Shape.LengthBytes)..]);

    /// <summary>The deviation of <see cref="EstimateProduct"/> for a query of length 1 across the row. Rounding sets a floor.</summary>
    public double DeviationIn(ReadOnlySpan<byte> code) => LengthIn(code) * (TangentIn(code) + 1e-3) / Math.Sqrt(Math.Max(Columns - 1, 1));

    /// <summary>The length to which levels are scaled for their products to be unbiased: |r| / cos t.</summary>
    public double UnbiasedLengthIn(ReadOnlySpan<byte> code) => LengthIn(code) * Math.Sqrt(1 + ((double)TangentIn(code) * TangentIn(code)));

    /// <summary>
    /// Writes its part of a code, unless a value is not finite or the length is too great. It fetches the upcoming values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryEncode(ReadOnlySpan<float> row, Span<byte> code, in CodeScratch scratch, ReadOnlySpan<float> upcoming = default)
    {
        var rotated = scratch.Rotated[..Levels.Padded(Columns)];
        double length = Rotate(row, rotated, upcoming);
        code = code.Slice(FirstByte, Bytes);
        if (!(length >= MinLength && length <= MaxLength))
        {
            code.Clear();
            return length < MinLength;
        }

        WriteLength((float)length, code);
        if (Bits > 0)
        {
            double along = Round(length, scratch);
            var numbers = scratch.LevelNumbers[..rotated.Length];
            var levels = scratch.LevelValues[..Columns];
            double tangent = Math.Sqrt(Math.Max(0, (OrderedSums.Dot(levels, levels) / (along * along)) - 1));
            BinaryPrimitives.WriteHalfLittleEndian(code[Shape.LengthBytes..], (Half)(float)tangent);
            numbers[Columns..].Clear();
            Levels.Pack(numbers, Bits, code[Shape.HeaderBytes..]);
        }

        return true;
    }

    /// <summary>
    /// Rounds the rotated coordinates in the scratch, which have this length, to its levels and their numbers. Returns how far the
    /// levels reach along the coordinates.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Round(double length, in CodeScratch scratch)
    {
        var rotated = scratch.Rotated[..Levels.Padded(Columns)];
        rotated[Columns..].Clear();
        float scale = (float)(Math.Sqrt(Columns) / (length * Steps[Bits]));
        Levels.Round(rotated, scale, Bits, scratch.LevelValues, scratch.LevelNumbers[..rotated.Length]);
        return OrderedSums.Dot(scratch.LevelValues[..Columns], rotated) / length;
    }

    /// <summary>The reverse of <see cref="Rotate"/>, in place.</summary>
    public void Unrotate(Span<float> rotated) => _rotation?.Undo(rotated);

    /// <summary>Writes its coordinates of a row: the levels turned back, at the length that the coordinates had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<byte> code, Span<float> row, in CodeScratch scratch)
    {
        row = row.Slice(FirstColumn, Columns);
        if (_rotation is null || LengthIn(code) == 0)
        {
            row.Clear();
            return;
        }

        var levels = LevelsIn(code, scratch);
        Elementwise.Scale(levels, (float)(LengthIn(code) / Math.Sqrt(OrderedSums.Dot(levels, levels))));
        _rotation.Undo(levels);
        levels.CopyTo(row);
    }

    /// <summary>Rotates its coordinates of a row into the start of <paramref name="target"/>, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Rotate(ReadOnlySpan<float> row, Span<float> target, ReadOnlySpan<float> upcoming = default)
    {
        row = row.Slice(FirstColumn, Columns);
        _rotation?.Apply(row, target[..Columns], upcoming);
        return OrderedSums.Length(_rotation is null ? row : target[..Columns]);
    }

    /// <summary>The unbiased estimate of the inner product with its part of a rotated query.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double EstimateProduct(ReadOnlySpan<float> query, ReadOnlySpan<byte> code, in CodeScratch scratch)
    {
        if (Bits == 0)
        {
            return 0;
        }

        var levels = LevelsIn(code, scratch);
        return UnbiasedLengthIn(code) / Math.Sqrt(OrderedSums.Dot(levels, levels)) * OrderedSums.Dot(levels, query[FirstColumn..]);
    }

    /// <summary>The levels as floats. Their numbers are left in the scratch too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<float> LevelsIn(ReadOnlySpan<byte> code, in CodeScratch scratch)
    {
        var numbers = scratch.LevelNumbers[..Levels.Padded(Columns)];
        Levels.Unpack(code.Slice(FirstByte + Shape.HeaderBytes, Bytes - Shape.HeaderBytes), Bits, numbers);
        Levels.ToFloats(numbers, Bits, scratch.LevelValues);
        return scratch.LevelValues[..Columns];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteLength(float length, Span<byte> code)
    {
        if (HasShortLength)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(code, (ushort)((BitConverter.SingleToInt32Bits(length) + 0x8000) >> 16));
        }
        else
        {
            BinaryPrimitives.WriteSingleLittleEndian(code, length);
        }
    }
}
