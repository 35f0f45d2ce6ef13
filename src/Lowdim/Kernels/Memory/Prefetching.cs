using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>For rows that are read in an order which the processor cannot foresee.</summary>
internal static unsafe class Prefetching
{
    /// <summary>Beyond so many bytes the processor has caught on, and follows the row by itself.</summary>
    public const int MaxBytes = 4096;

    /// <summary>Starts to fetch one entry of a large table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Start<T>(ref T entry) => Simd.Prefetch(Unsafe.AsPointer(ref entry));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Start<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            byte* end = (byte*)(first + Math.Min(values.Length, MaxBytes / sizeof(T)));
            for (byte* line = (byte*)((nint)first & -Simd.CacheLine); line < end; line += Simd.CacheLine)
            {
                Simd.Prefetch(line);
            }
        }
    }
}
