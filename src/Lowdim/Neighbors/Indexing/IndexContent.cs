using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>A filter, and the number that the index's row 0 has for it.</summary>
internal readonly record struct SearchScope(RowFilter? Filter = null, int FirstRow = 0);

/// <summary>
/// All that a <see cref="NeighborIndex"/> holds, whatever the type of its numbers. Rows come to it prepared. One thread at a time
/// may change it or go through all of it. That thread works beside the searches, and stops them only to put its results in place.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Searches may outlast the index's disposal, and the lock holds no scarce resource.")]
internal abstract class IndexContent(IndexOptions options, RowCatalog catalog)
{
    // A filter's predicate may ask the index for a label.
    private readonly ReaderWriterLockSlim _gate = new(LockRecursionPolicy.SupportsRecursion);
    private StateToken _state = new();

    public IndexOptions Options => options;

    /// <summary>Read it only under <see cref="Read"/> or <see cref="Changes"/>.</summary>
    public RowCatalog Catalog => catalog;

    public Lock Changes { get; } = new();

    public abstract IndexMethod Method { get; }

    public abstract MeasuredRecall Recall { get; }

    public abstract int Candidates { get; }

    public abstract long ChangesSinceMeasured { get; }

    public abstract CopyCount? CopyCount { get; }

    /// <summary>The bits of the codes, if they are all that it has of the rows.</summary>
    public abstract int? CompactBits { get; }

    public abstract bool UsesDouble { get; }

    public Hold Read()
    {
        _gate.EnterReadLock();
        return new(_gate, writes: false);
    }

    public int CountAllowed(SearchScope scope)
    {
        using var hold = Read();
        return Select(scope)?.Slots.Length ?? catalog.Count;
    }

    public abstract Neighbor[] Find<TQuery>(ReadOnlySpan<TQuery> query, int top, SearchScope scope)
        where TQuery : unmanaged, IFloatingPointIeee754<TQuery>;

    public abstract SearchResults Find(RowSource queries, int top, SearchScope scope, bool measureRecall, RunOptions run);

    public abstract SearchResults FindForStored(int top, SearchScope scope, bool measureRecall, RunOptions run);

    public abstract NeighborPair[] FindPairs(double within, RunOptions run);

    /// <summary>Adds rows or replaces those with their ids, and returns the number of each.</summary>
    public abstract int[] Insert(RowSource rows, RepeatedId repeated, RunOptions run);

    public abstract void Replace(int row, RowSource values, string? label, RunOptions run);

    /// <summary>Removes the rows in some slots, and returns how many those were.</summary>
    public abstract int Remove(Func<RowCatalog, IEnumerable<int>> slots, RunOptions run);

    /// <summary>The rows and then some more, with their ids and labels. Use it under <see cref="Changes"/>.</summary>
    public abstract RowSource FollowedBy(RowSource more);

    /// <summary>Adds the rows and the structure to the file. Save it under <see cref="Changes"/>.</summary>
    public abstract void Write(ModelWriter file, string sectionName, JsonObject asked);

    /// <summary>The same rows and structure, tuned for another recall. Neither may change afterwards.</summary>
    public abstract IndexContent Retuned(double recall);

    protected SelectedRows? Select(SearchScope scope) => scope.Filter?.In(catalog, _state, scope.FirstRow);

    protected Hold Write()
    {
        _gate.EnterWriteLock();
        _state.IsCurrent = false;
        _state = new();
        return new(_gate, writes: true);
    }

    public readonly struct Hold(ReaderWriterLockSlim gate, bool writes) : IDisposable
    {
        public void Dispose()
        {
            if (writes)
            {
                gate.ExitWriteLock();
            }
            else
            {
                gate.ExitReadLock();
            }
        }
    }
}
