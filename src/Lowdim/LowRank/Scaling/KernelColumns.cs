using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The kernel between any rows and some landmarks, in double: sampled columns of the kernel matrix.</summary>
internal sealed class KernelColumns(RowMatrix<double> landmarks, KernelKind kind, double gamma)
{
    // A distance this far below the lengths it came from has lost too many digits, and is taken again from the differences.
    private const double Cancelled = 1e-6;

    private readonly Lazy<(PackedMatrix<double> Packed, double[] Squares)> _moved = new(() =>
    {
        var moved = MovedTo(landmarks.ToDense(), landmarks.ToDense());
        return (PackedMatrix<double>.OfTranspose(moved), moved.RowSquares());
    });

    public RowMatrix<double> Landmarks => landmarks;

    public KernelKind Kind => kind;

    public double Gamma => gamma;

    public DenseMatrix<double> Of(RowMatrix<double> rows, RunOptions run)
    {
        var kernel = new DenseMatrix<double>(rows.Rows, landmarks.Rows);
        Work.ForRanges(rows.Rows, Math.Clamp((1 << 17) / rows.Columns, 6, 96), Gemm<double>.TileRows, run, (first, count) =>
        {
            var target = kernel.Slice(first, count);
            if (landmarks is SparseMatrix<double> sparse)
            {
                ToSparseLandmarks(rows.Slice(first, count), sparse, target);
            }
            else
            {
                ToDenseLandmarks(rows.Slice(first, count).ToDense(), landmarks.ToDense(), target);
            }

            for (int row = 0; row < count; row++)
            {
                Exponentiate(target.Row(row));
            }
        });
        return kernel;
    }

    private static DenseMatrix<double> MovedTo(DenseMatrix<double> rows, DenseMatrix<double> landmarks)
    {
        var moved = DenseMatrix<double>.Uninitialized(rows.Rows, rows.Columns);
        for (int row = 0; row < rows.Rows; row++)
        {
            Centering.Subtract<double>(rows.Row(row), landmarks.Row(0), moved.Row(row));
        }

        return moved;
    }

    // In aligned memory, a value's rounding does not depend on where its row lies.
    private void Exponentiate(Span<double> distances)
    {
        using var aligned = new Scratch<double>(distances.Length);
        TensorPrimitives.Multiply(distances, -gamma, aligned.Span);
        TensorPrimitives.Max(aligned.Span, -300, aligned.Span);
        TensorPrimitives.Exp(aligned.Span, aligned.Span);
        aligned.Span.CopyTo(distances);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToDenseLandmarks(DenseMatrix<double> rows, DenseMatrix<double> others, DenseMatrix<double> distances)
    {
        if (kind == KernelKind.Laplacian)
        {
            for (int j = 0; j < others.Rows; j++)
            {
                for (int row = 0; row < rows.Rows; row++)
                {
                    distances[row, j] = Distances.Dense<double, Distances.Magnitude>(rows.Row(row), others.Row(j));
                }
            }

            return;
        }

        var (moved, (packed, otherSquares)) = (MovedTo(rows, others), _moved.Value);
        packed.AddProduct(moved.AsStrided(), distances.Values.Span, distances.Columns);
        foreach (var (row, square) in moved.RowSquares().Index())
        {
            var target = distances.Row(row);
            for (int j = 0; j < target.Length; j++)
            {
                double lengths = square + otherSquares[j], distance = lengths - (2 * target[j]);
                target[j] = distance > Cancelled * lengths
                    ? distance
                    : Distances.Dense<double, Distances.Square>(rows.Row(row), others.Row(j));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToSparseLandmarks(RowMatrix<double> rows, SparseMatrix<double> others, DenseMatrix<double> distances)
    {
        int[] everyColumn = rows is DenseMatrix<double> ? [.. Enumerable.Range(0, rows.Columns)] : [];
        for (int row = 0; row < rows.Rows; row++)
        {
            var indices = rows is SparseMatrix<double> sparse ? sparse.RowIndices(row) : everyColumn;
            for (int j = 0; j < others.Rows; j++)
            {
                distances[row, j] = kind == KernelKind.Laplacian
                    ? Distances.Sparse<double, Distances.Magnitude>(indices, rows.Stored(row), others.RowIndices(j), others.RowValues(j))
                    : Distances.Sparse<double, Distances.Square>(indices, rows.Stored(row), others.RowIndices(j), others.RowValues(j));
            }
        }
    }
}
