using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The matrix S whose square S^T S is decomposed: the data or its transpose, centred without ever being changed.
/// </summary>
/// <param name="Source">Its rows.</param>
/// <param name="Mean">If S is the data, what each of its rows loses.</param>
/// <param name="CentersRows">Whether S is the transpose of centred data, so that each of its rows loses its own mean.</param>
internal sealed record TallMatrix(RowSource Source, double[]? Mean, bool CentersRows)
{
    private const int Width = SparseGramProduct.Width;

    public int Size => Source.Columns;

    /// <summary>Subtracts from each row its own mean.</summary>
    public static DenseMatrix<double> CenterRows(DenseMatrix<double> matrix)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, matrix.Columns)];
        for (int row = 0; row < matrix.Rows; row++)
        {
            Elementwise.AddScaled<double>(ones, -Elementwise.Dot<double>(ones, matrix.Row(row)) / ones.Length, matrix.Row(row));
        }

        return matrix;
    }

    /// <summary>H M H for a symmetric M, where H subtracts the mean. It overwrites M.</summary>
    public static DenseMatrix<double> CenterBothWays(DenseMatrix<double> matrix) => CenterRows(CenterRows(matrix).Transpose());

    /// <summary>
    /// S^T S v for each row v, in one pass. Dense rows are multiplied in <typeparamref name="T"/>, sparse ones in double.
    /// </summary>
    public DenseMatrix<double> ApplySquare<T>(DenseMatrix<double> vectors, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        vectors = CentersRows ? CenterRows(vectors.Copy<double>()) : vectors;
        T[]? origin = Mean is null || Source.IsSparse ? null : Precision.Convert<double, T>(Mean);
        var (images, rows) = Source.IsSparse ? ApplySparse<T>(vectors, run) : ApplyDense(vectors, origin, run);
        if (Mean is not null)
        {
            double[] rest = [.. Mean];
            Centering.AddWidened<T>(origin, -1, rest);
            for (int j = 0; j < vectors.Rows; j++)
            {
                Elementwise.AddScaled<double>(rest, -rows * Elementwise.Dot<double>(rest, vectors.Row(j)), images.Row(j));
            }
        }

        return CentersRows ? CenterRows(images) : images;
    }

    /// <summary>S without its parts along some orthonormal vectors. Its blocks are dense.</summary>
    public RowSource Without(DenseMatrix<double> vectors) => new Remainder(this, vectors);

    private (DenseMatrix<double> Images, long Rows) ApplyDense<T>(DenseMatrix<double> vectors, T[]? origin, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var packed = PackedMatrix<T>.OfTranspose(vectors.In<double, T>());
        var (images, part) = (new DenseMatrix<double>(vectors.Rows, Size), new DenseMatrix<T>(vectors.Rows, Size));
        var buffer = new BlockBuffer<T>();
        long rows = 0;
        foreach (var block in EvenBlocks.Read<T>(Source, Math.Max(96, Source.BlockRows), run))
        {
            var moved = origin is null ? block.ToDense() : buffer.Dense(block.Rows, Size);
            var middle = new DenseMatrix<T>(block.Rows, vectors.Rows);
            Work.ForRanges(block.Rows, 96, Gemm<T>.TileRows, run, (first, count) =>
            {
                for (int row = first; origin is not null && row < first + count; row++)
                {
                    Centering.Subtract<T>(block.Stored(row), origin, moved.Row(row));
                }

                packed.AddProduct(moved.Slice(first, count).AsStrided(), middle.Slice(first, count).Values.Span, middle.Columns);
            });
            part.Values.Span.Clear();
            Products.Add(middle.Transpose(), moved, part, run);
            Centering.AddWidened<T>(part.Values.Span, 1, images.Values.Span);
            rows += block.Rows;
        }

        return (images, rows);
    }

    // Each panel of vectors and each share of the rows has sums of its own. The shares follow the shape, never the threads.
    private (DenseMatrix<double> Images, long Rows) ApplySparse<T>(DenseMatrix<double> vectors, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int panels = Integers.DivideUp(vectors.Rows, Width), shares = Math.Clamp((1 << 18) / Size / panels, 2, 8);
        shares = panels >= 4 ? 1 : shares;
        var inputs = new AlignedDoubles[panels];
        var sums = new AlignedDoubles[panels * shares];
        Work.For(panels, run, panel =>
            Transposition.Copy(PanelOf(vectors, panel).AsStrided(), (inputs[panel] = new(Size * Width)).Span, Width));
        long rows = 0;
        var blocks = Source is MatrixSource<T> memory ? [memory.All.Values] : EvenBlocks.Read<T>(Source, 1 << 14, run);
        foreach (var block in blocks.Cast<SparseMatrix<T>>())
        {
            Work.For(sums.Length, run, task =>
            {
                var part = ShareOf(block, task % shares, shares);
                var target = sums[task] ??= new(Size * Width);
                SparseGramProduct.Add<T>(
                    part.RowStarts, part.Indices.Span, part.Values.Span, Size, inputs[task / shares].Span, target.Span);
            });
            rows += block.Rows;
        }

        var images = DenseMatrix<double>.Uninitialized(vectors.Rows, Size);
        Work.For(panels, run, panel =>
        {
            var total = sums[panel * shares].Span;
            foreach (var other in sums.AsSpan((panel * shares) + 1, shares - 1))
            {
                Elementwise.AddScaled<double>(other.Span, 1, total);
            }

            var target = PanelOf(images, panel);
            Transposition.Copy(new Strided<double>(total, Size, target.Rows, Width), target.Values.Span, Size);
        });
        Array.ForEach([.. inputs, .. sums], memory => memory.Dispose());
        return (images, rows);
    }

    private static DenseMatrix<double> PanelOf(DenseMatrix<double> vectors, int panel) =>
        vectors.Slice(panel * Width, Math.Min(Width, vectors.Rows - (panel * Width)));

    /// <summary>One of some runs of rows with about equally many entries.</summary>
    private static SparseMatrix<T> ShareOf<T>(SparseMatrix<T> block, int share, int shares)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int StartOf(int part) => part == shares ? block.Rows
            : block.RowStarts.BinarySearch(block.RowStarts[0] + (int)((long)block.Entries * part / shares)) is var row && row < 0
                ? ~row
                : row;
        return block.Slice(StartOf(share), StartOf(share + 1) - StartOf(share));
    }

    private sealed class Remainder(TallMatrix whole, DenseMatrix<double> vectors) : RowSource
    {
        public override int Columns => whole.Size;

        public override long? Rows => whole.Source.Rows;

        public override bool IsSparse => false;

        public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
        {
            run ??= RunOptions.Default;
            foreach (var block in whole.Source.Read<double>(blockRows, run))
            {
                yield return new(Deflation.Remove(vectors, Center(block.Values.Copy<double>().ToDense()), run).In<double, T>());
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private DenseMatrix<double> Center(DenseMatrix<double> rows)
        {
            for (int row = 0; whole.Mean is not null && row < rows.Rows; row++)
            {
                Elementwise.AddScaled<double>(whole.Mean, -1, rows.Row(row));
            }

            return whole.CentersRows ? CenterRows(rows) : rows;
        }
    }
}
