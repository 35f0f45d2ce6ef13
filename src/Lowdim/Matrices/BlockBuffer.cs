using System.Numerics;

namespace Lowdim;

/// <summary>Memory for one block after another. Each matrix that it gives is valid until the next is asked for.</summary>
internal sealed class BlockBuffer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] _values = [];
    private int[] _indices = [];

    /// <summary>A matrix that the caller fills completely.</summary>
    public DenseMatrix<T> Dense(int rows, int columns) => new(rows, columns, Values(checked(rows * columns)));

    public Memory<T> Values(int count) => Take(ref _values, count);

    public Memory<int> Indices(int count) => Take(ref _indices, count);

    private static Memory<TItem> Take<TItem>(ref TItem[] items, int count)
    {
        if (items.Length < count)
        {
            items = MemoryLimit.Allocate<TItem>((int)Math.Max(count, Math.Min(items.Length * 3L / 2, Array.MaxLength)), cleared: false);
        }

        return items.AsMemory(0, count);
    }
}
