using System.Numerics;
using static System.FormattableString;

namespace Lowdim;

/// <summary>Reads a matrix of distances, and refuses what is not one.</summary>
internal static class DistanceMatrix
{
    // What rounding can leave, as a share of the greatest distance. Distances from dot products are this far off near zero.
    private const double Asymmetry = 1e-4;
    private const double Diagonal = 1e-3;

    /// <summary>The whole symmetric matrix, with zeros on its diagonal.</summary>
    public static RowBlock<double> Read(RowSource source, RunOptions run)
    {
        int size = source.Columns;
        if (size > TopEigen.MaxSize)
        {
            throw new LowdimException(
                $"A distance matrix can have up to {TopEigen.MaxSize} points, not {size}. Give the points themselves, or a sample.");
        }

        var all = new RowCollector<double>(size, source.IsSparse, size);
        foreach (var block in source.Read<double>(source.BlockRows, run).TakeWhile(_ => all.Rows <= size))
        {
            all.Add(block, 0, block.Values.Rows);
        }

        if (all.Rows != size)
        {
            throw new LowdimException(
                $"A distance matrix is square, but this has {English.Count(size, "column")} and "
                + $"{(all.Rows > size ? "more" : $"{all.Rows}")} "
                + $"rows. If a column names the points, give {Setting.Id}; if the rows are points, leave out {Setting.Distances}.");
        }

        var given = all.ToBlock();
        Finite.Require(given.Values, 0);
        return given with { Values = Symmetrize(given.Values.ToDense()) };
    }

    /// <summary>Whether some rows of a square matrix, with these numbers, are symmetric and zero on the diagonal.</summary>
    public static bool Resembles<T>(RowMatrix<T> rows, long[] numbers)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            rows is DenseMatrix<T> { Rows: > 2 } dense && Enumerable.Range(1, rows.Rows - 1).All(i =>
            dense[i, (int)numbers[i]] == T.Zero && dense[i, (int)numbers[i - 1]] == dense[i - 1, (int)numbers[i]]);

    private static DenseMatrix<double> Symmetrize(DenseMatrix<double> matrix)
    {
        var (above, below) = (0.0, 0.0);
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                (above, below) = (Math.Max(above, matrix[j, i]), Math.Max(below, matrix[i, j]));
            }
        }

        double greatest = Math.Max(above, below);
        if (greatest is not (0 or (> 1e-60 and < 1e60)))
        {
            throw new LowdimException(
                Invariant($"The greatest distance is {greatest:G3}, but must be between 1e-60 and 1e60. Rescale them."));
        }

        for (int i = 0; i < matrix.Rows; i++)
        {
            matrix[i, i] = Math.Abs(matrix[i, i]) <= Diagonal * greatest ? 0
                : throw Fault(i, i, "but a point's distance to itself is 0. Similarities must be turned into distances first.");
            for (int j = 0; j < i; j++)
            {
                var (lower, upper) = (matrix[i, j], matrix[j, i]);
                matrix[i, j] = matrix[j, i] = Math.Min(lower, upper) < 0
                    ? throw Fault(lower < 0 ? i : j, lower < 0 ? j : i, "but no distance is negative.")
                    : above == 0 || below == 0 ? lower + upper
                    : Math.Abs(lower - upper) <= Asymmetry * greatest ? (lower + upper) / 2
                    : throw Fault(i, j, Invariant($"but the way back is {upper}. Average the matrix with its transpose."));
            }
        }

        return matrix;

        LowdimException Fault(int row, int column, string but) =>
            new(Invariant($"Row {row + 1}, column {column + 1} (counting from 1) of the distances is {matrix[row, column]}, {but}"));
    }
}
