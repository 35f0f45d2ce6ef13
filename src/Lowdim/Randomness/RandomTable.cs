using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim.Randomness;

/// <summary>
/// An endless table of random values: each is a pure function of the seed, the purpose, its row and its place in the row.
/// A longer piece of a row starts with the shorter one.
/// </summary>
internal readonly record struct RandomTable(ulong Seed, Purpose Purpose)
{
    /// <summary>The start of a row, as uniform words or in the given shape.</summary>
    public void Words(int row, Span<uint> words, WordShape? shape = null)
    {
        int whole = words.Length / Philox.Strip;
        Strips(row, 0, words[..(whole * Philox.Strip)], shape);
        var tail = words[(whole * Philox.Strip)..];
        if (!tail.IsEmpty)
        {
            Span<uint> strip = stackalloc uint[Philox.Strip];
            Strips(row, whole, strip, shape);
            strip[..tail.Length].CopyTo(tail);
        }
    }

    /// <summary>The start of a row, as real numbers. Doubles are the same numbers as floats, so both share one map.</summary>
    public void Reals<T>(int row, WordShape shape, Span<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(float))
        {
            Words(row, MemoryMarshal.Cast<T, uint>(values), shape);
            return;
        }

        using var floats = new Scratch<float>(values.Length);
        Reals(row, shape, floats.Span);
        TensorPrimitives.ConvertTruncating<float, T>(floats.Span, values);
    }

    public void Strips(int row, int firstStrip, Span<uint> words, WordShape? shape = null)
    {
        Philox.Fill(Seed, (uint)Purpose, (uint)row, firstStrip, words);
        if (shape is { } given)
        {
            RandomVariates.Shape(given, words);
        }
    }
}
