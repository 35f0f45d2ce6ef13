using System.Numerics;

namespace Lowdim;

/// <summary>Rows that arrive in blocks, so that memory follows the block and not the data.</summary>
public abstract class RowSource
{
    private const long BlockValues = 1 << 21;
    private const int MaxBlockRows = 4096;

    /// <summary>The number of columns.</summary>
    public abstract int Columns { get; }

    /// <summary>The number of rows, if it is known without reading them.</summary>
    public abstract long? Rows { get; }

    /// <summary>Whether every block is a <see cref="SparseMatrix{T}"/>; otherwise every block is dense.</summary>
    public abstract bool IsSparse { get; }

    /// <summary>Whether the rows can be read more than once. A pipe's cannot.</summary>
    public virtual bool CanReadAgain => true;

    /// <summary>A block size that keeps a dense block within a few megabytes.</summary>
    public int BlockRows => IsSparse ? MaxBlockRows : BlockRowsFor(Columns);

    internal virtual Schema Schema => new(Columns) { IsSparse = IsSparse };

    internal virtual Executor Executor => Executor.Threads;

    /// <summary>
    /// Reads all rows from the first, in blocks of 1 to <paramref name="blockRows"/> rows. A block's memory may be used
    /// again for the next one, and must not be changed.
    /// </summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    public abstract IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The number of rows, found by reading them if it is not known.</summary>
    public virtual long CountRows(RunOptions? run = null) =>
        Rows ?? Read<double>(BlockRows, run).Sum(block => (long)block.Values.Rows);

    /// <summary>Reads all rows into one block that the caller owns.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    public RowBlock<T> ReadAll<T>(RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var all = new RowCollector<T>(Columns, IsSparse, Rows ?? 0);
        foreach (var block in Read<T>(BlockRows, run))
        {
            all.Add(block, 0, block.Values.Rows);
        }

        return all.ToBlock();
    }

    /// <summary>This source if it can be read again, and otherwise all its rows, loaded into memory.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    internal RowSource Repeatable<T>(RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => CanReadAgain ? this : ReadAll<T>(run).AsSource();

    /// <summary>Sums something over all blocks, wherever the passes over this source run.</summary>
    internal TSum Sum<T, TSum>(TSum sum, RunOptions? run)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSum : IBlockSum
    {
        Executor.Sum<T>(sum, this, run ?? RunOptions.Default);
        return sum;
    }

    /// <summary>The rows with these rising numbers, if the source can seek to each. Otherwise null.</summary>
    internal virtual RowBlock<T>? SeekRows<T>(IReadOnlyList<long> numbers, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => null;

    /// <summary>The rows as packed genotypes, or null if they are not held so. Nothing is read until the runs are.</summary>
    internal virtual IEnumerable<GenotypeBlock>? ReadGenotypes(RunOptions run) => null;

    /// <summary>Lets a pipe be read more than once, if it is a file's. Call it before the first read.</summary>
    internal virtual void Spool()
    {
    }

    /// <summary>Where a 0-based cell of the block last read stands. Files count from 1, as editors do; matrices from 0.</summary>
    internal virtual string PlaceOf(long row, int column) => $"Row {row}, column {column} (counted from 0)";

    /// <summary>The argument of a public method that takes rows in memory, as a source.</summary>
    internal static RowSource Of<T>(RowMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T> => rows?.AsSource() ?? throw new ArgumentNullException(nameof(rows));

    internal static RowSource Of<T>(RowBlock<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T> => rows?.AsSource() ?? throw new ArgumentNullException(nameof(rows));

    internal static int BlockRowsFor(int columns) => (int)Math.Clamp(BlockValues / Math.Max(columns, 1), 1, MaxBlockRows);
}
