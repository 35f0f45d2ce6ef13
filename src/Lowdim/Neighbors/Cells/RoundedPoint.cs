using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A query or a centroid as 16-bit integers times a unit.</summary>
internal readonly ref struct RoundedPoint(ReadOnlySpan<short> values, float unit, int sum, float squaredLength)
{
    public ReadOnlySpan<short> Values { get; } = values;

    public float Unit => unit;

    public float SquaredLength => squaredLength;

    public static RoundedPoint Of(ReadOnlySpan<float> point, Span<short> buffer)
    {
        float unit = ShortVectors.Round(point, buffer);
        var (sum, squares) = ShortVectors.SumsOf(buffer[..point.Length]);
        return new(buffer[..point.Length], unit, sum, (float)((double)squares * unit * unit));
    }

    /// <summary>The inner product with a row's levels, or without magnitudes with its signs as +-1/2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Product(ReadOnlySpan<byte> signs, int stride, ReadOnlySpan<byte> magnitudes) =>
        unit * (LevelProduct.Of(Values, signs, stride, magnitudes) + (0.5f * sum));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<float> point, float times)
    {
        var from = MemoryMarshal.Cast<short, Vector<short>>(Values);
        var to = MemoryMarshal.Cast<float, Vector<float>>(point);
        for (int i = 0; i < from.Length; i++)
        {
            to[2 * i] += Vector.ConvertToSingle(Vector.WidenLower(from[i])) * (times * unit);
            to[(2 * i) + 1] += Vector.ConvertToSingle(Vector.WidenUpper(from[i])) * (times * unit);
        }
    }
}
