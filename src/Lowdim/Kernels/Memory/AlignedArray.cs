using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>Lasting, uncleared memory that starts on a cache line, so that no vector load straddles two.</summary>
internal readonly unsafe struct AlignedArray<T>
    where T : unmanaged
{
    private readonly T[] _array;
    private readonly int _start;
    private readonly int _length;

    public AlignedArray(int length)
    {
        _array = MemoryLimit.Allocate<T>(length + (Simd.CacheLine / sizeof(T)), cleared: false, pinned: true);
        _start = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & (Simd.CacheLine - 1)) / sizeof(T);
        _length = length;
    }

    public Span<T> Span => _array.AsSpan(_start, _length);
}
