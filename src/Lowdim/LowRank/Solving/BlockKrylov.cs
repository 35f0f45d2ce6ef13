using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>When an iteration stops, and where it starts.</summary>
internal sealed record IterationLimits(double Tolerance, int MaxIterations, ulong Seed);

/// <summary>
/// Randomized block Lanczos iteration with full reorthogonalization and thick restarts. The residuals of its answer are measured
/// with one more product, and not taken from the recurrence.
/// </summary>
internal sealed class BlockKrylov
{
    private const int SmallBlock = SparseGramProduct.Width;

    private readonly SymmetricOperator _matrix;
    private readonly IterationLimits _limits;
    private readonly RunOptions _run;
    private readonly int _count;
    private readonly int _block;
    private readonly DenseMatrix<double> _basis;
    private readonly DenseMatrix<double> _projected;
    private int _used;
    private int _draws;

    private BlockKrylov(SymmetricOperator matrix, int count, int block, IterationLimits limits, RunOptions run)
    {
        (_matrix, _count, _block, _limits, _run) = (matrix, count, block, limits, run);
        _basis = DenseMatrix<double>.Uninitialized(CapacityFor(count, block), matrix.Size);
        _projected = new(_basis.Rows, _basis.Rows);
    }

    public static Eigenpairs Solve(SymmetricOperator matrix, int count, IterationLimits limits, RunOptions run)
    {
        int fullBlock = Integers.RoundUp(count + (SmallBlock / 2), SmallBlock);
        var pairs = Solve(matrix, count, matrix.IsCostly ? fullBlock : SmallBlock, limits, run);

        // A block finds no more copies of a repeated eigenvalue than it has vectors, and no residual shows that some are missing.
        bool FillsBlock(int j) => !pairs.IsNull(j) && pairs.Values[j + SmallBlock - 1] >= pairs.Values[j] * (1 - (10 * limits.Tolerance));
        return !matrix.IsCostly && Enumerable.Range(0, Math.Max(0, count - SmallBlock)).Any(FillsBlock)
            ? Solve(matrix, count, fullBlock, limits, run)
            : pairs;
    }

    /// <summary>The most vectors that the basis holds.</summary>
    public static int CapacityFor(int count, int block) => count + Math.Max(3 * block, Math.Max(2 * count, 10 * SmallBlock));

    private static Eigenpairs Solve(SymmetricOperator matrix, int count, int block, IterationLimits limits, RunOptions run)
    {
        if (CapacityFor(count, block) + block < matrix.Size)
        {
            return new BlockKrylov(matrix, count, block, limits, run).Iterate();
        }

        // The basis would fill the space, so the unit vectors serve.
        var identity = new DenseMatrix<double>(matrix.Size, matrix.Size);
        for (int i = 0; i < matrix.Size; i++)
        {
            identity[i, i] = 1;
        }

        var whole = matrix.Apply(identity);
        var pairs = TopEigen.Of(whole, new SymmetricEigen(whole, run), count, run);
        double floor = matrix.FloorFor(pairs.Values);
        return pairs.RaiseFloors(_ => floor) with { Iterations = 1 };
    }

    private Eigenpairs Iterate()
    {
        var next = new DenseMatrix<double>(_block, _matrix.Size);
        Orthonormalize(next);
        for (int iteration = 1; ; iteration++)
        {
            next = Extend(next);
            bool isFull = _used + _block > _basis.Rows, isLast = iteration >= _limits.MaxIterations;

            // Looking costs the cube of the basis, so with many wanted pairs it is done less often.
            if (_used >= _count && (isFull || isLast || _matrix.IsCostly || iteration % (1 + (_count / 48)) == 0))
            {
                var eigen = new SymmetricEigen(Corner(), _run);
                var mix = eigen.Vectors(isFull ? Math.Min(_count + ((_used - _count) / 3), _used - _block) : _count, _run);
                double excess = Excess(eigen.Values, mix, next);
                _run.Progress?.Report(Math.Clamp(1 - (Math.Log(excess) / -Math.Log(_limits.Tolerance)), 0, 1));
                if (excess <= 1 || isLast)
                {
                    var vectors = mix.Slice(0, _count).Times(_basis.Slice(0, _used), _run);
                    double floor = _matrix.FloorFor(eigen.Values);
                    return Eigenpairs.Measure(
                        eigen.Values[.._count], vectors, _matrix.Apply(vectors), floor) with
                    { Iterations = iteration };
                }

                if (isFull)
                {
                    Restart(eigen.Values, mix);
                }
            }

            Orthonormalize(next);
        }
    }

    /// <summary>Adds a block to the basis, and returns the part of its product that lies outside.</summary>
    private DenseMatrix<double> Extend(DenseMatrix<double> block)
    {
        block.Values.CopyTo(_basis.Slice(_used, _block).Values);
        _used += _block;
        var images = _matrix.Apply(block);
        var overlaps = RemoveBasis(images);
        for (int j = 0; j < _block; j++)
        {
            overlaps.Row(j).CopyTo(_projected.Row(_used - _block + j));
        }

        return images;
    }

    private DenseMatrix<double> RemoveBasis(DenseMatrix<double> vectors)
    {
        var basis = _basis.Slice(0, _used);
        var overlaps = basis.TimesTranspose(vectors, _run).Transpose();
        var negated = overlaps.Copy<double>();
        Elementwise.Scale(negated.Values.Span, -1);
        Products.Add(negated, basis, vectors, _run);
        return overlaps;
    }

    private DenseMatrix<double> Corner()
    {
        var corner = new DenseMatrix<double>(_used, _used);
        for (int row = 0; row < _used; row++)
        {
            _projected.Row(row)[..(row + 1)].CopyTo(corner.Row(row));
        }

        return corner;
    }

    /// <summary>The worst estimated residual over what it may be. Half the tolerance leaves room for the estimate's error.</summary>
    private double Excess(double[] values, DenseMatrix<double> mix, DenseMatrix<double> outside)
    {
        var last = new DenseMatrix<double>(_count, _block);
        for (int j = 0; j < _count; j++)
        {
            mix.Row(j)[^_block..].CopyTo(last.Row(j));
        }

        var weighted = last.Times(outside.TimesTranspose(outside, _run), _run);
        double floor = Math.Max(_matrix.FloorFor(values), 1e-300);
        return Enumerable.Range(0, _count).Max(j =>
            Math.Sqrt(Math.Abs(Elementwise.Dot<double>(weighted.Row(j), last.Row(j))))
                / Math.Max(floor, _limits.Tolerance / 2 * Math.Abs(values[j])));
    }

    private void Restart(double[] values, DenseMatrix<double> mix)
    {
        mix.Times(_basis.Slice(0, _used), _run).Values.CopyTo(_basis.Values);
        _used = mix.Rows;
        _projected.Values.Span.Clear();
        for (int j = 0; j < _used; j++)
        {
            _projected[j, j] = values[j];
        }
    }

    /// <summary>Makes vectors that are nearly orthogonal to the basis fully so, and orthonormal. Lost ones are drawn anew.</summary>
    private void Orthonormalize(DenseMatrix<double> vectors)
    {
        Sweep(vectors, vectors.RowSquares());
        double kept;
        do
        {
            double[] before = vectors.RowSquares();
            RemoveBasis(vectors);
            kept = Sweep(vectors, before);
        }
        while (kept < 0.25);
    }

    /// <summary>Gram-Schmidt within a block. It returns the least share of its square that a vector kept.</summary>
    private double Sweep(DenseMatrix<double> vectors, double[] before)
    {
        double least = 1;
        for (int i = 0; i < vectors.Rows; i++)
        {
            var row = vectors.Row(i);
            for (int above = 0; above < i; above++)
            {
                Elementwise.AddScaled<double>(vectors.Row(above), -Elementwise.Dot<double>(row, vectors.Row(above)), row);
            }

            double square = Elementwise.Dot<double>(row, row);
            if (square > 1e-28 * before[i] && double.IsNormal(square))
            {
                least = Math.Min(least, square / before[i]);
            }
            else
            {
                new RandomTable(_limits.Seed, Purpose.KrylovStart).Reals(_draws++, WordShape.Normal, row);
                (square, least) = (Elementwise.Dot<double>(row, row), 0);
            }

            Elementwise.Scale(row, 1 / Math.Sqrt(square));
        }

        return least;
    }
}
