using System.Numerics;

namespace Lowdim;

/// <summary>A data matrix that can be read many times, by its rows or by its columns.</summary>
internal abstract class DataViews
{
    public abstract RowSource ByRows { get; }

    /// <summary>The number of rows, which may take a pass.</summary>
    public abstract long Rows { get; }

    public int Columns => ByRows.Columns;

    public bool IsSparse => ByRows.IsSparse;

    /// <summary>The column means and squares. They take a pass, unless a solver has found them on its way and set them.</summary>
    public ColumnTotals Totals
    {
        get => field ??= Measure();
        set;
    }

    /// <summary>Whether the values may be rounded to 16 bits when the rows' dot products are taken.</summary>
    public virtual bool MayRound => false;

    public static DataViews Of<T>(RowSource rows, long memoryBytes, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => rows is PreparedSource { IsPackedInMemory: true } genotypes
        ? new GenotypeViews(rows, genotypes.ReadPacked(run)!.Single(), run)
        : new SourceViews<T>(rows.Repeatable<T>(run), SolverMemory.Loadable(memoryBytes, rows), run);

    /// <summary>Loads the data if it fits the memory that was allowed, and says whether it is in memory.</summary>
    public abstract bool TryLoad();

    /// <summary>The transposed matrix. Dense data comes less <paramref name="mean"/>; sparse data comes as it is.</summary>
    public abstract RowSource ByColumns(double[]? mean);

    protected abstract ColumnTotals Measure();
}

/// <summary>The mean of each column, and the sum of its squares about that mean.</summary>
internal sealed record ColumnTotals(long Rows, double[] Mean, double[] Squares)
{
    public double SquaresOf(int column, bool centered) => Squares[column] + (centered ? 0 : Rows * Mean[column] * Mean[column]);

    public double SquaredNorm(bool centered)
    {
        double sum = 0;
        for (int column = 0; column < Squares.Length; column++)
        {
            sum += SquaresOf(column, centered);
        }

        return sum;
    }
}
