using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The right-hand side of dense products, laid out once for the product kernel.</summary>
internal sealed class PackedMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Enough rows for the time to fetch a slab from memory to be lost in the time to multiply by it.</summary>
    public const int RangeRows = 960;

    private readonly PanelSlab<T>[] _slabs;

    public PackedMatrix(int rows, int columns)
    {
        Columns = columns;
        _slabs = new PanelSlab<T>[Integers.DivideUp(rows, Slab.Depth)];
        for (int i = 0; i < _slabs.Length; i++)
        {
            _slabs[i] = new(Math.Min(Slab.Depth, rows - (i * Slab.Depth)), columns);
        }
    }

    public int Columns { get; }

    public static PackedMatrix<T> Of(DenseMatrix<T> matrix)
    {
        var packed = new PackedMatrix<T>(matrix.Rows, matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
        {
            packed._slabs[row / Slab.Depth].SetRow(row % Slab.Depth, matrix.Row(row));
        }

        return packed;
    }

    public static PackedMatrix<T> OfTranspose(DenseMatrix<T> matrix)
    {
        var packed = new PackedMatrix<T>(matrix.Columns, matrix.Rows);
        packed.SetTranspose(matrix.AsStrided());
        return packed;
    }

    /// <summary>Adds rows x slabs to <paramref name="sums"/> on this thread.</summary>
    public static void AddProduct(Strided<T> rows, ReadOnlySpan<PanelSlab<T>> slabs, Span<T> sums, int sumStride)
    {
        for (int i = 0; i < slabs.Length; i++)
        {
            Gemm<T>.Add(rows.TakeColumns(i * Slab.Depth, Slab.Depth), slabs[i], sums, sumStride);
        }
    }

    public void SetTranspose(Strided<T> matrix)
    {
        for (int i = 0; i < _slabs.Length; i++)
        {
            _slabs[i].SetColumns(matrix.TakeColumns(i * Slab.Depth, Slab.Depth));
        }
    }

    /// <summary>Adds rows x this to <paramref name="sums"/> on this thread.</summary>
    public void AddProduct(Strided<T> rows, Span<T> sums, int sumStride) => AddProduct(rows, _slabs, sums, sumStride);

    /// <summary>Adds rows x this to the columns of <paramref name="sums"/> from <paramref name="firstColumn"/> on.</summary>
    public void AddProduct(DenseMatrix<T> rows, DenseMatrix<T> sums, RunOptions run, int firstColumn = 0) =>
        Work.ForRanges(rows.Rows, RangeRows, Gemm<T>.TileRows, run, (first, count) =>
            AddProduct(rows.Slice(first, count).AsStrided(), sums.Slice(first, count).Values.Span[firstColumn..], sums.Columns));

    /// <summary>rows x this.</summary>
    public DenseMatrix<T> Product(DenseMatrix<T> rows, RunOptions run)
    {
        var product = new DenseMatrix<T>(rows.Rows, Columns);
        AddProduct(rows, product, run);
        return product;
    }
}
