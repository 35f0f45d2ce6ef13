using System.Buffers;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>Pooled zeros that several threads can reach in turn. They start on a cache line for as long as the array stays put.</summary>
internal sealed unsafe class AlignedDoubles : IDisposable
{
    private readonly double[] _array;
    private readonly int _start;
    private readonly int _length;

    public AlignedDoubles(int length)
    {
        _array = ArrayPool<double>.Shared.Rent(length + (Simd.CacheLine / sizeof(double)));
        _start = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) & (Simd.CacheLine - 1)) / sizeof(double);
        _length = length;
        Span.Clear();
    }

    public Span<double> Span => _array.AsSpan(_start, _length);

    public void Dispose() => ArrayPool<double>.Shared.Return(_array);
}
