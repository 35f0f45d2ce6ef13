namespace Lowdim;

/// <summary>Picks the solver and the side that it works on, and refuses what none can do.</summary>
internal static class SolverChoice
{
    private const int SmallSquare = 1024;
    private const int MaxColumns = 1 << 24;

    /// <summary>The solver, and whether it works on the n x n side.</summary>
    public static (PcaSolver Solver, bool ByColumns) Make(DataViews data, PcaOptions options)
    {
        int columns = data.Columns, count = options.Components ?? 1;
        if (count > columns)
        {
            throw new LowdimException($"k = {count} is more than the {English.Count(columns, "column")} of the data. Use a smaller k.");
        }

        RequireColumns(columns);
        RequireRoom(columns, count);

        // With few columns the number of rows does not matter, and finding it may take a pass.
        if (options.Solver == PcaSolver.Covariance || (options.Solver == PcaSolver.Auto && columns <= SmallSquare / 2))
        {
            RequireSquare(columns, "covariance", "columns");
            return (PcaSolver.Covariance, false);
        }

        RequireRows(data.Rows, options);
        bool isWide = data.Rows < columns;
        if (options.Solver == PcaSolver.Gram)
        {
            RequireSquare(data.Rows, "gram", "rows");
        }

        var solver = options.Solver != PcaSolver.Auto ? options.Solver
            : !SuitsSquare(data, Math.Min(data.Rows, columns), options) ? PcaSolver.Randomized
            : isWide ? PcaSolver.Gram
            : PcaSolver.Covariance;
        bool isLoaded = solver != PcaSolver.Covariance && data.TryLoad();
        return (solver, solver == PcaSolver.Gram || (isLoaded && isWide));
    }

    public static void RequireRows(long rows, PcaOptions options)
    {
        if (rows < (options.Center ? 2 : 1))
        {
            throw new LowdimException(
                rows == 0 ? "There are no rows to decompose." : "One row has no variance. PCA needs two rows at least.");
        }

        if (options.Components > rows)
        {
            throw new LowdimException(
                $"k = {options.Components} is more than the {English.Count(rows, "row")} of the data. Use a smaller k.");
        }
    }

    public static void RequireColumns(int columns)
    {
        if (columns > MaxColumns)
        {
            throw new LowdimException(
                $"A decomposition takes up to {MaxColumns} columns, not {columns}. Shrink them with a projection first, or use "
                + $"{Setting.UncenteredSketch}.");
        }
    }

    public static void RequireRoom(int columns, int count)
    {
        if ((long)columns * count > Array.MaxLength)
        {
            throw new LowdimException(
                $"{count} components of {columns} columns pass the limit of 2^31 values. Use a smaller k, or {Setting.Sketch}.");
        }
    }

    // A square costs half its size in products with the data, and an iteration some hundreds plus several for each component.
    private static bool SuitsSquare(DataViews data, long size, PcaOptions options)
    {
        if (size > TopEigen.MaxSize || (data.IsSparse && size < data.Columns && !data.TryLoad()))
        {
            return false;
        }

        // Iteration works on the short side only if the data is loaded.
        double square = SolverMemory.Needed(PcaSolver.Covariance, size, options);
        if (!SolverMemory.Fits(square) && SolverMemory.Needed(PcaSolver.Randomized, data.TryLoad() ? size : data.Columns, options) < square)
        {
            return false;
        }

        int count = options.Components ?? 256;
        return data.IsSparse ? size <= Math.Max(SmallSquare, 8 * count) : size <= (2 * SmallSquare) + (24L * count) || !data.TryLoad();
    }

    private static void RequireSquare(long size, string solver, string things)
    {
        if (size > TopEigen.MaxSize)
        {
            throw new LowdimException(
                $"The {solver} solver takes up to {TopEigen.MaxSize} {things}, not {size}. Use {Setting.Solver.Is(PcaSolver.Auto)}.");
        }
    }
}
