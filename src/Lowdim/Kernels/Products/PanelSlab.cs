using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>A slab of real numbers, cut into panels of columns so that <see cref="Gemm{T}"/> reads it in order.</summary>
internal sealed unsafe class PanelSlab<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedArray<T> _panels;
    private readonly int _panelWidth = PanelWidth;

    public PanelSlab(int depth, int columns)
    {
        Depth = depth;
        Columns = columns;
        _panels = new(checked(depth * Integers.RoundUp(columns, PanelWidth)));

        // The last panel's padding is multiplied too, and leftover denormals would be slow.
        Panels[(columns / PanelWidth * PanelWidth * depth)..].Clear();
    }

    public int Depth { get; }

    public int Columns { get; }

    public Span<T> Panels => _panels.Span;

    private static int PanelWidth => Gemm<T>.PanelWidth;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRow(int row, ReadOnlySpan<T> values) => SetRows(row, new(values, 1, Columns));

    /// <summary>Copies rows in, panel by panel: panels lie a power of two apart, and would crowd each other out of the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetRows(int firstRow, Strided<T> rows)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)firstRow + (uint)rows.Rows, (ulong)Depth);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, Columns);
        int width = _panelWidth;
        fixed (T* source = rows.Values, panels = Panels)
        {
            for (int column = 0; column < Columns; column += width)
            {
                int count = Math.Min(width, Columns - column);
                T* from = source + column, to = panels + ((nint)column * Depth) + (firstRow * width);
                for (int row = 0; row < rows.Rows; row++, from += rows.Stride, to += width)
                {
                    // A few registers are too short to pay for a call.
                    nint i = 0;
                    for (; i + Vector<T>.Count <= count; i += Vector<T>.Count)
                    {
                        Vector.Load(from + i).Store(to + i);
                    }

                    for (; i < count; i++)
                    {
                        to[i] = from[i];
                    }
                }
            }
        }
    }

    /// <summary>Copies the transpose of the first <paramref name="depth"/> rows out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetColumns(int depth, Span<T> target, int stride)
    {
        for (int column = 0; column < Columns; column += _panelWidth)
        {
            var panel = new Strided<T>(Panels[(column * Depth)..], depth, Math.Min(_panelWidth, Columns - column), _panelWidth);
            Transposition.Copy(panel, target[(column * stride)..], stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetRow(int row, Span<T> values)
    {
        for (int column = 0; column < Columns; column += PanelWidth)
        {
            Panels.Slice((column * Depth) + (row * PanelWidth), Math.Min(PanelWidth, Columns - column)).CopyTo(values[column..]);
        }
    }

    /// <summary>Fills the slab with the transpose of <paramref name="columns"/>.</summary>
    public void SetColumns(Strided<T> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Rows, Columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Columns, Depth);
        for (int column = 0; column < Columns; column += PanelWidth)
        {
            int width = Math.Min(PanelWidth, Columns - column);
            var part = new Strided<T>(columns.Values[(column * columns.Stride)..], width, Depth, columns.Stride);
            Transposition.Copy(part, Panels[(column * Depth)..], PanelWidth);
        }
    }
}
