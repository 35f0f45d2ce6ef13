using System.Buffers;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>Pooled, uncleared working memory that starts on a cache line.</summary>
internal readonly unsafe ref struct Scratch<T>
    where T : unmanaged
{
    private readonly T[] _array;
    private readonly GCHandle _pin;
    private readonly int _length;

    public Scratch(int length)
    {
        _array = ArrayPool<T>.Shared.Rent(length + (Simd.CacheLine / sizeof(T)));
        _pin = GCHandle.Alloc(_array, GCHandleType.Pinned);
        _length = length;
        Pointer = (T*)((_pin.AddrOfPinnedObject() + Simd.CacheLine - 1) & -Simd.CacheLine);
    }

    public T* Pointer { get; }

    public Span<T> Span => new(Pointer, _length);

    public void Dispose()
    {
        _pin.Free();
        ArrayPool<T>.Shared.Return(_array);
    }
}
