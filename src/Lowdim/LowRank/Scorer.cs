using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Computes scores = ((row - mean) sketch axes) scales. Dense rows lose the mean first, as far as their type can hold it, so
/// nothing cancels. Sparse rows stay sparse: their sums are kept in double, and lose the mean's own scores afterwards.
/// </summary>
internal sealed class Scorer(Axes axes, double[]? mean, double[] scales, Projection? sketch)
{
    private const int RangeValues = 1 << 16;

    private readonly ConcurrentDictionary<(Type, bool Sparse), object> _shifts = [];

    public void Apply<T>(RowMatrix<T> rows, DenseMatrix<T> scores, long firstRow, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var shift = (Shift<T>)_shifts.GetOrAdd((typeof(T), rows is SparseMatrix<T>), key => FindShift<T>(key.Sparse, run.Silent));
        var (input, origin) = (rows, shift.Origin);
        if (sketch is not null)
        {
            var projected = DenseMatrix<T>.Uninitialized(rows.Rows, sketch.Outputs);
            sketch.ApplyBlock(origin is null ? rows : Moved(rows.ToDense(), origin), projected, firstRow, run.Silent);
            (input, origin) = (projected, null);
        }

        if (input is SparseMatrix<T> sparse)
        {
            Products.OfSparse(sparse, axes.In<T>(), shift.Finish, scores, run);
        }
        else
        {
            var packed = axes.Packed<T>();
            int rangeRows = Math.Clamp(RangeValues / input.Columns, 24, PackedMatrix<T>.RangeRows);
            Work.ForRanges(rows.Rows, rangeRows, Gemm<T>.TileRows, run, (first, count) =>
                ApplyDense(input.ToDense().Slice(first, count), origin, packed, shift.Finish, scores.Slice(first, count)));
        }

        Finite.Require(rows, scores, firstRow, checkInput: false);
    }

    private static DenseMatrix<T> Moved<T>(DenseMatrix<T> rows, T[] origin)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var moved = DenseMatrix<T>.Uninitialized(rows.Rows, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            Centering.Subtract<T>(rows.Row(row), origin, moved.Row(row));
        }

        return moved;
    }

    private Shift<T> FindShift<T>(bool sparse, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] scores = new double[axes.Outputs];
        if (mean is null)
        {
            return new(null, new(scores, scales));
        }

        T[]? origin = sparse ? null : Precision.Convert<double, T>(mean);
        var rest = new DenseMatrix<double>(1, mean.Length, mean.ToArray());
        Centering.AddWidened<T>(origin, -1, rest.Row(0));
        var weights = (sketch?.Apply(rest, run) ?? rest).Row(0);
        var matrix = axes.In<T>();
        for (int row = 0; row < weights.Length; row++)
        {
            Centering.AddWidened<T>(matrix.Row(row), weights[row], scores);
        }

        return new(origin, new(scores, scales));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyDense<T>(DenseMatrix<T> rows, T[]? origin, PackedMatrix<T> packed, Affine finish, DenseMatrix<T> scores)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var moved = new Scratch<T>(origin is null ? 0 : rows.Values.Length);
        for (int row = 0; origin is not null && row < rows.Rows; row++)
        {
            Centering.Subtract<T>(rows.Row(row), origin, moved.Span[(row * rows.Columns)..]);
        }

        scores.Values.Span.Clear();
        packed.AddProduct(origin is null ? rows.AsStrided() : new(moved.Span, rows.Rows, rows.Columns), scores.Values.Span, scores.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            finish.Apply<T, T>(scores.Row(row), scores.Row(row));
        }
    }

    /// <summary>The part of the mean that leaves each row, and the step that takes off the scores of the rest of it.</summary>
    private sealed record Shift<T>(T[]? Origin, Affine Finish);
}
