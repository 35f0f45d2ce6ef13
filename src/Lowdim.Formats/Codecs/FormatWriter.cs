using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// The contract of every writer. <see cref="DataWriter{T}"/> has checked the width, the row count and that ids and labels
/// are there exactly when the options name them, and it sends sparse blocks only to a format that takes them.
/// </summary>
internal abstract class FormatWriter<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>What the user should know, such as that values were rounded.</summary>
    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>Writes one or more rows. The block's memory is not valid after the call.</summary>
    public abstract void Write(RowBlock<T> block, RunOptions run);

    /// <summary>Completes the file, which holds <paramref name="rows"/> rows. It is not called after a failure.</summary>
    public abstract void Finish(long rows);

    public virtual void Dispose()
    {
    }
}

/// <summary>What a format's writer takes besides dense numbers.</summary>
[Flags]
internal enum WriteAbilities
{
    DenseOnly = 0,
    Ids = 1,
    Labels = 2,

    /// <summary>Sparse blocks as well as dense ones.</summary>
    Sparse = 4,
}
