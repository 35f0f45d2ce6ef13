using System.Numerics;
using System.Text.RegularExpressions;

namespace Lowdim;

/// <summary>
/// The indexes in a folder, searched as one. Rows are numbered through all of them: in the order of their shards if they were built
/// as such, and otherwise of their names, with numbers in those compared by value. Any number of threads may search it.
/// </summary>
public sealed partial class ShardedIndex : IDisposable
{
    private const string Extension = ".lowdim";

    private readonly NeighborIndex[] _shards;
    private readonly int[] _firstRows;

    private ShardedIndex(NeighborIndex[] shards)
    {
        (_shards, _firstRows) = (shards, new int[shards.Length + 1]);
        for (int shard = 0; shard < shards.Length; shard++)
        {
            _firstRows[shard + 1] = RowCatalog.Fitting((long)_firstRows[shard] + shards[shard].NextRow);
        }
    }

    /// <summary>The number of rows in all shards.</summary>
    public int Rows => _shards.Sum(shard => shard.Rows);

    /// <summary>The name of each row by its number, if they have names.</summary>
    public IReadOnlyList<string>? Ids => Joined(shard => shard.Ids);

    /// <summary>The label of each row by its number, if they have labels.</summary>
    public IReadOnlyList<string>? Labels => Joined(shard => shard.Labels);

    internal IReadOnlyList<NeighborIndex> Shards => _shards;

    /// <summary>Opens each <c>.lowdim</c> file of a folder as <see cref="NeighborIndex.Open(string, bool)"/> does.</summary>
    /// <exception cref="LowdimException">
    /// There is none, one is no index of rows, a shard is missing, or their metrics, columns or scalings differ.
    /// </exception>
    public static ShardedIndex Open(string folder, bool verify = true)
    {
        string[] paths = PathsIn(folder) is [_, ..] found ? found : throw Place.Of(folder).Error($"it holds no {Extension} file.");
        var shards = new List<NeighborIndex>();
        try
        {
            foreach (string path in paths)
            {
                shards.Add(NeighborIndex.Open(path, verify));
                if (DifferenceOf(shards[0], shards[^1]) is { } difference)
                {
                    throw Place.Of(path).Mismatch($"it has {difference} than {paths[0]}, so their answers cannot be merged.");
                }
            }

            return new(InOrder(shards, Place.Of(folder)));
        }
        catch
        {
            shards.ForEach(shard => shard.Dispose());
            throw;
        }
    }

    /// <summary>The nearest rows of all shards, among those that the filter allows if there is one.</summary>
    /// <exception cref="LowdimException">The width is wrong, or a value is NaN or infinite.</exception>
    public Neighbor[] Search<T>(ReadOnlySpan<T> query, int top, RowFilter? filter = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var lists = new Neighbor[_shards.Length][];
        for (int shard = 0; shard < lists.Length; shard++)
        {
            lists[shard] = _shards[shard].Search(query, top, new SearchScope(filter, _firstRows[shard]));
        }

        return Merge(lists, top);
    }

    /// <summary>The same for many queries, which it loads, on all threads. A <see cref="PreparedSource"/> is taken as it is.</summary>
    public SearchResults SearchAmong(RowFilter? filter, RowSource queries, int top, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(queries);
        run ??= RunOptions.Default;
        var prepared = _shards[0].Prepared(queries).ReadAll<double>(run.Silent).AsSource();
        var results = _shards.Select((shard, number) => shard.Search(
            PreparedSource.Checked(prepared),
            top,
            new(filter, _firstRows[number]),
            measureRecall: false,
            run.Part((double)number / _shards.Length, 1.0 / _shards.Length))).ToArray();
        return new([.. results[0].Neighbors.Select((_, query) => Merge(Array.ConvertAll(results, one => one.Neighbors[query]), top))])
        {
            QueryIds = results[0].QueryIds,
            RemoteQueries = results.Min(one => one.RemoteQueries),
            ExpectedRecall = results.Min(one => one.ExpectedRecall),
        };
    }

    /// <inheritdoc cref="NeighborIndex.Dispose"/>
    public void Dispose() => Array.ForEach(_shards, shard => shard.Dispose());

    internal static string[] PathsIn(string folder) => !Directory.Exists(folder) ? [] :
    [
        .. Directory.GetFiles(folder, "*" + Extension).Where(path => !Path.GetFileName(path).StartsWith('.'))
            .Order(StringComparer.Ordinal)
            .OrderBy(path => Digits().Replace(path, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal),
    ];

    internal int CountAllowed(RowFilter filter) => _shards.Select((shard, number) => shard.CountAllowed(filter, _firstRows[number])).Sum();

    internal bool Contains(int row) => row >= 0 && row < _firstRows[^1] && Locate(row) is var (shard, own) && _shards[shard].Contains(own);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private static string? DifferenceOf(NeighborIndex first, NeighborIndex other)
    {
        static bool Same<TItem>(IEnumerable<TItem>? a, IEnumerable<TItem>? b) => (a ?? []).SequenceEqual(b ?? []);
        var (one, two) = (first.Preparation, other.Preparation);
        return first.Options.Metric != other.Options.Metric ? "another metric"
            : one.Inputs != two.Inputs || !Same(one.InputNames, two.InputNames) || !Same(one.Dropped, two.Dropped) ? "other columns"
            : !Same(one.Scale, two.Scale) || !Same(one.Offsets, two.Offsets) || !Same(one.Factors, two.Factors)
                || (one.Idf is not null && one != two && first.Options.Shard is null) ? "another scaling"
            : first.Options.Shard?.Count != other.Options.Shard?.Count ? "another number of shards"
            : first.Options.Shard?.InputBytes != other.Options.Shard?.InputBytes ? "a shard of another input"
            : null;
    }

    private static NeighborIndex[] InOrder(List<NeighborIndex> shards, Place folder)
    {
        for (int number = 0; number < shards[0].Options.Shard?.Count; number++)
        {
            if (shards.Count(shard => shard.Options.Shard!.Index == number) is not 1 and int times)
            {
                string fault = times == 0 ? "is missing" : "is there twice";
                throw folder.Error($"shard {number}/{shards[0].Options.Shard!.Count} {fault}.");
            }
        }

        return [.. shards.OrderBy(shard => shard.Options.Shard?.Index)];
    }

    private Neighbor[] Merge(Neighbor[][] lists, int top) =>
    [
        .. lists.SelectMany((list, shard) => list.Select(found => found with { Row = _firstRows[shard] + found.Row }))
            .OrderBy(found => found.Distance).Take(top),
    ];

    private (int Shard, int Row) Locate(int row)
    {
        int shard = Array.FindLastIndex(_firstRows, _shards.Length - 1, first => first <= row);
        return (shard, row - _firstRows[shard]);
    }

    private TextsByRow? Joined(Func<NeighborIndex, IReadOnlyList<string>?> texts) => _shards.Any(shard => texts(shard) is not null)
        ? new(() => _firstRows[^1], row => Locate(row) is var (shard, own) ? texts(_shards[shard])?[own] : null)
        : null;
}
