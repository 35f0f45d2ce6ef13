using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads an array that is stored column after column (Fortran order), a panel of rows at a time.</summary>
internal sealed class ColumnMajorReader : FormatReader
{
    // Every panel costs a read for each column, so it is much larger than a block.
    private const int PanelBytes = 1 << 26;
    private const int MaxPanelRows = 1 << 14;
    private const int TileColumns = 16;

    private readonly RawArray _array;

    public ColumnMajorReader(RawArray array)
    {
        (_array, StoredType) = (array, array.Type.Name);
        array.Input.MakeSeekable();
        array.RequireLength(array.Input.Length);
        (Rows, Columns) = ArrayShape.AsMatrix(array.Input, array.Shape);
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        int panelRows = Math.Clamp(PanelBytes / Unsafe.SizeOf<T>() / Columns, 1, MaxPanelRows);
        var buffer = new BlockBuffer<T>();
        long rows = Rows!.Value;
        for (long first = 0; first < rows; first += panelRows)
        {
            var panel = buffer.Dense((int)Math.Min(panelRows, rows - first), Columns);
            Work.For(Integers.DivideUp(Columns, TileColumns), run.Silent, tile => ReadTile(first, tile * TileColumns, panel));
            foreach (var block in panel.AsSource().Read<T>(blockRows))
            {
                yield return block;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadTile<T>(long firstRow, int firstColumn, DenseMatrix<T> panel)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int rows = panel.Rows;
        Span<int> targets = stackalloc int[Math.Min(TileColumns, Columns - firstColumn)];
        var tile = ArrayPool<T>.Shared.Rent(targets.Length * rows);
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] = FlattenedColumn(firstColumn + i);
            _array.ReadAt(((firstColumn + i) * Rows!.Value) + firstRow, tile.AsSpan(i * rows, rows));
        }

        var values = panel.Values.Span;
        for (int row = 0; row < rows; row++)
        {
            var target = values.Slice(row * Columns, Columns);
            for (int i = 0; i < targets.Length; i++)
            {
                target[targets[i]] = tile[(i * rows) + row];
            }
        }

        ArrayPool<T>.Shared.Return(tile);
    }

    // Further axes are flattened with the last changing fastest, as in C order, but are stored the other way round.
    private int FlattenedColumn(int storedColumn)
    {
        long[] shape = _array.Shape;
        int column = 0;
        for (int axis = Math.Min(1, shape.Length - 1); axis < shape.Length; axis++)
        {
            (storedColumn, int index) = Math.DivRem(storedColumn, (int)shape[axis]);
            column = (column * (int)shape[axis]) + index;
        }

        return column;
    }
}
