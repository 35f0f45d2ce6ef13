using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>Many cleared buffers in a few large arrays, each on a cache line, and so in huge pages where there are any.</summary>
internal static unsafe class Arena
{
    private const int MaxBytes = 1 << 28;

    public static Memory<byte>[] Allocate(IReadOnlyList<int> lengths)
    {
        var buffers = new Memory<byte>[lengths.Count];
        var (free, left) = (Memory<byte>.Empty, lengths.Sum(length => Integers.RoundUp((long)length, Simd.CacheLine)));
        for (int i = 0; i < buffers.Length; i++)
        {
            int padded = Integers.RoundUp(lengths[i], Simd.CacheLine);
            free = padded <= free.Length ? free : Allocate((int)Math.Max(padded, Math.Min(left, MaxBytes)));
            (buffers[i], left) = (free[..lengths[i]], left - padded);
            free = free[padded..];
        }

        return buffers;
    }

    public static Memory<byte> Allocate(int length)
    {
        byte[] array = HugePages.Advise(GC.AllocateUninitializedArray<byte>(length + Simd.CacheLine, pinned: true));
        Array.Clear(array);
        return MemoryMarshal.CreateFromPinnedArray(array, (int)(-(nint)Unsafe.AsPointer(ref array[0]) & (Simd.CacheLine - 1)), length);
    }
}
