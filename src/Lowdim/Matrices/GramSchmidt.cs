using System.Numerics.Tensors;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Makes linearly independent rows orthonormal, each within the span of itself and the rows above it.</summary>
internal static class GramSchmidt
{
    private const int MinRowsForProducts = 16;

    public static void Orthonormalize(DenseMatrix<double> rows, RunOptions run)
    {
        // One sweep leaves an error that grows with the condition number; the second starts from nearly orthonormal rows.
        Sweep(rows, run);
        Sweep(rows, run);
    }

    private static void Sweep(DenseMatrix<double> rows, RunOptions run)
    {
        if (rows.Rows < MinRowsForProducts)
        {
            SweepRowByRow(rows);
            return;
        }

        var upper = rows.Slice(0, rows.Rows / 2);
        var lower = rows.Slice(upper.Rows, rows.Rows - upper.Rows);
        Sweep(upper, run);
        var overlaps = PackedMatrix<double>.OfTranspose(upper).Product(lower, run);
        TensorPrimitives.Negate(overlaps.Values.Span, overlaps.Values.Span);
        PackedMatrix<double>.Of(upper).AddProduct(overlaps, lower, run);
        Sweep(lower, run);
    }

    private static void SweepRowByRow(DenseMatrix<double> rows)
    {
        for (int i = 0; i < rows.Rows; i++)
        {
            var row = rows.Row(i);
            for (int above = 0; above < i; above++)
            {
                Elementwise.AddScaled(rows.Row(above), -Elementwise.Dot<double>(row, rows.Row(above)), row);
            }

            Elementwise.Scale(row, 1 / Math.Sqrt(Elementwise.Dot<double>(row, row)));
        }
    }
}
