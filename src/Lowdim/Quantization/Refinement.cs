using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Further codes for a row that needs them. Each stage encodes what the earlier ones left, under another rotation, and cuts the
/// error to about a third. A row's depth is its number of stages, or <see cref="Exact"/>.
/// </summary>
internal sealed class Refinement(Quantizer quantizer)
{
    /// <summary>Most rows that need refining miss by little, so small stages make a smaller file than large ones.</summary>
    public const int Bits = 2;

    public const int MaxStages = 12;

    /// <summary>The depth of a row that is stored as it is.</summary>
    public const byte Exact = byte.MaxValue;

    private readonly CodeSegment?[] _stages = new CodeSegment?[MaxStages];

    public int CodeBytes { get; } = new SegmentShape(quantizer.Inputs, Bits).Bytes;

    /// <summary>What a row of this depth takes in a file beyond its code, with the numbers that place it.</summary>
    public long BytesAt<T>(byte depth) =>
        depth == Exact ? ((long)quantizer.Inputs * Unsafe.SizeOf<T>()) + sizeof(int) : (long)depth * (CodeBytes + sizeof(int));

    /// <summary>One more stage, unless the row itself would take no more room.</summary>
    public byte DepthAfter<T>(byte depth) =>
        depth < MaxStages && BytesAt<T>((byte)(depth + 1)) < BytesAt<T>(Exact) ? (byte)(depth + 1) : Exact;

    /// <summary>Writes the code of one more stage, and adds it to <paramref name="decoded"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode<T>(int stage, ReadOnlySpan<T> row, Span<T> decoded, Span<byte> code, in CodeScratch scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var left = scratch.Row;
        bool inDouble = quantizer.Center.IsDouble;
        for (int i = 0; i < row.Length; i++)
        {
            left[i] = inDouble
                ? float.CreateTruncating(row[i] - decoded[i])
                : float.CreateTruncating(row[i]) - float.CreateTruncating(decoded[i]);
        }

        // A rest that is too long gets a code of zeros, which changes nothing.
        _ = Stage(stage).TryEncode(left, code, scratch);
        Add(stage, code, decoded, scratch);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(int stage, ReadOnlySpan<byte> code, Span<T> decoded, in CodeScratch scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var more = scratch.Row;
        Stage(stage).Decode(code, more, scratch);
        bool inDouble = quantizer.Center.IsDouble;
        for (int i = 0; i < decoded.Length; i++)
        {
            decoded[i] =
                inDouble ? decoded[i] + T.CreateTruncating(more[i]) : T.CreateTruncating(float.CreateTruncating(decoded[i]) + more[i]);
        }
    }

    private CodeSegment Stage(int stage) =>
        _stages[stage] ??= new(new(quantizer.Inputs, Bits), quantizer.Seed, Quantizer.MaxSegments + stage);
}
