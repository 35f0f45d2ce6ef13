using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// A fast random rotation of any width d. With p the largest power of two up to d, a round gives random signs and a
/// normalised Walsh-Hadamard transform to the first p values and then, unless p = d, to the last p. Those two stretches
/// may overlap in just one value, so between rounds the two halves of the row are mixed. By the end of the last of several
/// rounds the row is even, and the last stretch is just the power of two that covers what the one before it left out.
/// </summary>
internal sealed class Rotation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _width;
    private readonly int _stretch;
    private readonly AlignedArray<T>[] _signs;
    private T[]? _ones;

    /// <summary>Its steps take their signs from the seed's table, one row each from <paramref name="firstRow"/> on.</summary>
    public Rotation(int width, int rounds, ulong seed, int firstRow = 0)
    {
        _width = width;
        _stretch = 1 << BitOperations.Log2((uint)width);
        _signs = new AlignedArray<T>[_stretch == width ? rounds : 2 * rounds];
        for (int step = 0; step < _signs.Length; step++)
        {
            bool covers = _stretch < width && step > 1 && step == _signs.Length - 1;
            int length = covers ? (int)BitOperations.RoundUpToPowerOf2((uint)(width - _stretch)) : _stretch;
            _signs[step] = MakeSigns(new(seed, Purpose.RotationSigns), firstRow + step, length);
        }
    }

    /// <summary>
    /// One round leaves short blocks of equal values poorly spread. Narrow rows have few signs to draw, so they get a third.
    /// </summary>
    public static int RoundsFor(int width) => width < 512 ? 3 : 2;

    /// <summary>Rotates a row into <paramref name="target"/>, and fetches the <paramref name="upcoming"/> one meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<T> row, Span<T> target, ReadOnlySpan<T> upcoming)
    {
        int share = upcoming.Length / _signs.Length;
        row[_stretch..].CopyTo(target[_stretch..]);
        for (int step = 0; step < _signs.Length; step++)
        {
            MixBefore(step, target);
            var stretch = StretchOf(step, target);
            WalshHadamard<T>.Transform(step == 0 ? row : stretch, _signs[step].Span, stretch, upcoming.Slice(step * share, share));
        }
    }

    /// <summary>Applies the inverse in place. Each step is its own inverse, so only their order changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo(Span<T> row)
    {
        var ones = _ones ??= [.. Enumerable.Repeat(T.One, _stretch)];
        for (int step = _signs.Length - 1; step >= 0; step--)
        {
            var stretch = StretchOf(step, row);
            WalshHadamard<T>.Transform(stretch, ones.AsSpan(0, stretch.Length), stretch, default);
            Elementwise.Multiply(stretch, _signs[step].Span);
            MixBefore(step, row);
        }
    }

    // The normalisation is folded into the signs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static AlignedArray<T> MakeSigns(RandomTable table, int step, int length)
    {
        uint[] words = new uint[Integers.DivideUp(length, 32)];
        table.Words(step, words);
        var size = T.CreateTruncating(1 / Math.Sqrt(length));
        ReadOnlySpan<T> choices = [size, -size];
        var signs = new AlignedArray<T>(length);
        for (int i = 0; i < length; i++)
        {
            signs.Span[i] = choices[(int)(words[i / 32] >> (i % 32)) & 1];
        }

        return signs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> StretchOf(int step, Span<T> row) => row.Slice(step % 2 * (_width - _signs[step].Span.Length), _signs[step].Span.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MixBefore(int step, Span<T> row)
    {
        if (_stretch < _width && step > 0 && step % 2 == 0)
        {
            int half = _width / 2;
            WalshHadamard<T>.Mix(row[..half], row.Slice(_width - half, half), T.CreateTruncating(Math.Sqrt(0.5)));
        }
    }
}
