namespace Lowdim;

/// <summary>What each solver needs beside the data, and how the process's memory is shared between the two.</summary>
internal static class SolverMemory
{
    // A third is for loaded data, and a little for reading.
    private const double SolverShare = 0.6;

    // A share of the variance does not say how many components it will take.
    private const int UsualCount = 96;

    /// <summary>The bytes of data that may be loaded. A buffer that has to grow needs up to three times what it holds.</summary>
    public static long Loadable(long asked, RowSource rows) =>
        Math.Min(asked, MemoryLimit.Bytes / (rows.IsSparse || rows.Rows is null ? 6 : 3));

    public static bool Fits(double bytes) => bytes <= SolverShare * MemoryLimit.Bytes;

    /// <summary>Roughly the bytes that a solver takes at its peak, on a side of this size.</summary>
    public static double Needed(PcaSolver solver, long size, PcaOptions options)
    {
        int count = (int)Math.Min(size, options.Components ?? UsualCount);

        // The direct method keeps its reflectors and every rotation.
        double direct = (40.0 * size * size) + (24.0 * size * count);
        if (solver == PcaSolver.Randomized)
        {
            // The basis, its copy in a restart, and a few blocks.
            long basis = Math.Min(size, BlockKrylov.CapacityFor(count, count));
            return (8.0 * size * (basis + (6L * count))) + (56.0 * basis * basis);
        }

        // The sums, their centred copies, and some forms of one block of rows.
        double square = (28.0 * size * size) + (16.0 * DenseGramMatrix<double>.BlockRows * size);
        return square + (options.Components is not null && TopEigen.Iterates(size, count) ? 64.0 * size * count : direct);
    }

    /// <summary>The error for a solver that ran out of memory because of its own need.</summary>
    public static InsufficientMemoryException Shortage(PcaSolver solver, long size, PcaOptions options, OutOfMemoryException cause)
    {
        double needed = Needed(solver, size, options), randomized = Needed(PcaSolver.Randomized, size, options);
        return Shortage(
            $"the {Choices.NameOf(solver)} solver",
            needed,
            randomized < needed ? $" The randomized solver needs about {MemoryLimit.Megabytes(randomized)} MB." : "",
            cause);
    }

    /// <summary>Runs work that forms and decomposes one square matrix, and says what that takes if memory runs out.</summary>
    public static TResult WithSquare<TResult>(int size, int count, string things, Func<TResult> work)
    {
        double needed = Needed(PcaSolver.Covariance, size, new() { Components = count });
        try
        {
            return work();
        }
        catch (OutOfMemoryException error) when (!Fits(needed))
        {
            throw Shortage($"the matrix of {size} {things}", needed, "", error);
        }
    }

    private static InsufficientMemoryException Shortage(string what, double bytes, string more, OutOfMemoryException cause) => new(
        $"There is not enough memory: {what} needs about {MemoryLimit.Megabytes(bytes)} MB beside the data, and the limit is "
        + $"{MemoryLimit.Megabytes(MemoryLimit.Bytes)} MB.{more}",
        cause);
}
