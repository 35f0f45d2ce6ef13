using System.Runtime.InteropServices;

namespace Lowdim.VectorData;

/// <summary>A compact index of a vector table as it was at one moment, with the record id of each of its rows.</summary>
internal sealed class LoadedIndex
{
    private const string IdsSection = "ids", IndexSection = "index";

    private readonly NeighborIndex _index;

    // They rise, so the way from an id to its row is a binary search.
    private readonly List<long> _ids;

    private LoadedIndex(NeighborIndex index, List<long> ids, IndexHeader header) => (_index, _ids, Header) = (index, ids, header);

    /// <summary>The moment that it shows, the snapshot that was the file's then, and its own building.</summary>
    public IndexHeader Header { get; private set; }

    /// <summary>Whether it was built here and has not been saved since.</summary>
    public bool IsNew { get; private set; }

    public int Rows => _index.Rows;

    public static LoadedIndex Build(Connection connection, VectorTable table, IndexHeader header, CancellationToken cancellation)
    {
        List<long> ids = [];
        using (var rows = connection.Prepare($"SELECT id FROM {table.Name} ORDER BY id"))
        {
            while (rows.Step())
            {
                ids.Add(rows.Int64(0));
            }
        }

        var metric = Distance.MetricOf(table.Property.Metric!);
        var options = new IndexOptions { Compact = true, Metric = metric, Recall = table.Property.Recall };
        NeighborIndex With(IndexOptions chosen) => ids.Count == 0
            ? NeighborIndex.Create<float>(table.Dimensions, chosen)
            : NeighborIndex.Build<float>(
                new StoredVectors(connection, table, ids.Count), chosen, new() { CancellationToken = cancellation });

        // Among many near copies no code is fine enough, and a few spare candidates would not make up for that.
        var index = With(options);
        index = index.Recall.Value >= options.Recall ? index : With(options with { Compact = false });
        return new(index, ids, header with { BuiltAt = header.Changes, BuiltRows = ids.Count }) { IsNew = true };
    }

    /// <summary>The file's snapshot, or null if it has none or a damaged one. The vectors can always give another.</summary>
    public static LoadedIndex? TryLoad(Connection connection, VectorTable table, IndexHeader header)
    {
        if (header.Generation == 0)
        {
            return null;
        }

        try
        {
            using var codes = new SnapshotReader(connection, table, IndexSection);
            using var numbers = new SnapshotReader(connection, table, IdsSection);
            var index = NeighborIndex.Load(codes);
            if (numbers.Length != (long)index.NextRow * sizeof(long))
            {
                return null;
            }

            List<long> ids = [];
            CollectionsMarshal.SetCount(ids, index.NextRow);
            numbers.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(ids)));
            return new(index, ids, header with { Changes = header.SavedAt });
        }
        catch (LowdimException)
        {
            return null;
        }
    }

    /// <summary>Whether the file's log reaches back to this index. Saving a snapshot cuts the log.</summary>
    public bool CanReach(IndexHeader header) => (Header.Property, Header.Generation) == (header.Property, header.Generation);

    public bool IsAt(IndexHeader header) => CanReach(header) && Header.Changes == header.Changes;

    public void Replay(Connection connection, VectorTable table, IndexHeader header)
    {
        using var removals = table.SelectRemovals(connection, Header.Changes);
        while (removals.Step())
        {
            if (_ids.BinarySearch(removals.Int64(0)) is >= 0 and int row)
            {
                _index.Remove(row);
            }
        }

        using var additions = table.SelectAfter(connection, _ids.Count == 0 ? 0 : _ids[^1]);
        while (additions.Step())
        {
            _index.Insert(table.VectorIn(additions, 1));
            _ids.Add(additions.Int64(0));
        }

        Header = Header with { Changes = header.Changes };
    }

    /// <summary>Makes this index the file's snapshot, and commits.</summary>
    public void Save(Database.Transaction transaction, VectorTable table)
    {
        var saved = Header with { Generation = Header.Generation + 1, SavedAt = Header.Changes };
        table.BeginSnapshot(transaction.Connection, saved);
        Write(IdsSection, stream => stream.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_ids))));
        Write(IndexSection, _index.Save);
        transaction.Commit();
        (Header, IsNew) = (saved, false);

        void Write(string section, Action<Stream> write)
        {
            using var stream = new SnapshotWriter(transaction.Connection, table, section);
            write(stream);
            stream.Flush();
        }
    }

    public long[] Search(ReadOnlySpan<float> query, int top) => IdsOf(_index.Search(query, top));

    /// <summary>The same among some records, which need not all have a vector.</summary>
    public long[] Search(ReadOnlySpan<float> query, int top, List<long> allowed) =>
        IdsOf(_index.Search(query, top, RowFilter.OfRows(allowed.Select(id => _ids.BinarySearch(id)).Where(row => row >= 0))));

    private long[] IdsOf(Neighbor[] neighbors) => Array.ConvertAll(neighbors, neighbor => _ids[neighbor.Row]);
}
