using System.Globalization;
using System.Text.Json;
using Cloud.Unum.USearch;

namespace Lowdim.Benchmarks;

internal static class NeighborWorkloads
{
    private const int Top = 10;

    /// <summary>ROWS INDEX. It builds with the default options, so the method is chosen and tuned in every run.</summary>
    public static Workload Build(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]);
        NeighborIndex? index = null;
        return new(() => index = NeighborIndex.Build(rows), () => index!.Save(arguments[1]));
    }

    /// <summary>ROWS METHOD QUERIES OUTPUT.json RECALL... The method may also be "compact".</summary>
    public static Workload Search(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]);
        double[] recalls = Numbers(arguments[4..]);
        var built = arguments[1] == "compact"
            ? null
            : NeighborIndex.Build(rows, new() { Method = Enum.Parse<IndexMethod>(arguments[1], ignoreCase: true) });
        var indexes = Array.ConvertAll(
            recalls, recall => built?.Retuned(recall) ?? NeighborIndex.Build(rows, new() { Compact = true, Recall = recall }));
        return InTurns(
            arguments[2], arguments[3], indexes.Length, (turn, query) => RowsOf(indexes[turn].Search<float>(query.Span, Top)),
            () => Array.ConvertAll(indexes, index => index.CompactBits is null ? 0 : BytesOf(index)));
    }

    /// <summary>
    /// ROWS QUERIES OUTPUT.json STEP... After a search of all rows come two for every STEP-th row: with one filter for all queries, and
    /// with a new one for each.
    /// </summary>
    public static Workload Filter(string[] arguments)
    {
        using var index = NeighborIndex.Build(Workload.Load(arguments[0]));
        int[][] allowed =
            [.. Numbers(arguments[3..]).Select(step => Enumerable.Range(0, index.Rows).Where(row => row % step == 0).ToArray())];
        var kept = Array.ConvertAll(allowed, RowFilter.OfRows);
        RowFilter? FilterOf(int turn) => turn == 0 ? null : turn % 2 == 1 ? kept[turn / 2] : RowFilter.OfRows(allowed[(turn / 2) - 1]);
        return InTurns(
            arguments[1], arguments[2], 1 + (2 * allowed.Length),
            (turn, query) => RowsOf(index.Search<float>(query.Span, Top, FilterOf(turn))));
    }

    /// <summary>ROWS INDEX. It indexes the first half of the rows, and a run inserts the others one at a time.</summary>
    public static Workload Insert(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense();
        var index = NeighborIndex.Build(rows.Slice(0, rows.Rows / 2));
        return new(
            () =>
            {
                for (int row = index.Rows; row < rows.Rows; row++)
                {
                    index.Insert<float>(rows.Row(row));
                }
            },
            () => index.Save(arguments[1]));
    }

    /// <summary>ROWS QUERIES OUTPUT.json EXPANSION... USearch's graph of float16 rows.</summary>
    public static Workload USearch(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense();
        string path = arguments[2] + ".usearch";
        var graph = new USearchIndex(
            MetricKind.L2sq, ScalarKind.Float16, (ulong)rows.Columns, connectivity: 16, expansionAdd: 200, expansionSearch: Top);
        graph.Add(
            [.. Enumerable.Range(0, rows.Rows).Select(row => (ulong)row)],
            [.. Enumerable.Range(0, rows.Rows).Select(row => rows.Row(row).ToArray())]);
        graph.Save(path);

        // Its C# class cannot change the expansion, but a search expands to as many rows as it is asked for.
        double[] expansions = Numbers(arguments[3..]);
        int[] Find(int turn, Memory<float> query)
        {
            graph.Search(query.ToArray(), (int)expansions[turn], out ulong[] keys, out _);
            return [.. keys.Take(Top).Select(key => (int)key)];
        }

        return InTurns(arguments[1], arguments[2], expansions.Length, Find, () => [.. expansions.Select(_ => new FileInfo(path).Length)]);
    }

    /// <summary>Each run takes the next setting in turn, one query at a time on one thread.</summary>
    private static Workload InTurns(
        string queryFile, string output, int turns, Func<int, Memory<float>, int[]> find, Func<long[]>? bytes = null)
    {
        var (queries, found, next) = (Workload.Load(queryFile).ToDense(), new int[turns][][], 0);
        return new(
            () =>
            {
                int turn = next++ % turns;
                found[turn] = [.. Enumerable.Range(0, queries.Rows).Select(query => find(turn, queries.Slice(query, 1).Values))];
            },
            () => File.WriteAllText(output, JsonSerializer.Serialize(new { rows = found, bytes = bytes?.Invoke() })));
    }

    private static double[] Numbers(string[] words) => Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));

    private static int[] RowsOf(Neighbor[] found) => Array.ConvertAll(found, neighbor => neighbor.Row);

    private static long BytesOf(NeighborIndex index)
    {
        using var stream = new MemoryStream();
        index.Save(stream);
        return stream.Length;
    }
}
