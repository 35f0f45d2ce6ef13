using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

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

    /// <summary>
    /// ROWS METHOD QUERIES OUTPUT.json RECALL... Each run takes the next recall in turn, one query at a time on one thread.
    /// </summary>
    public static Workload Search(string[] arguments)
    {
        var (rows, queries) = (Workload.Load(arguments[0]), Workload.Load(arguments[2]).ToDense());
        long start = Stopwatch.GetTimestamp();
        var built = NeighborIndex.Build(rows, new() { Method = Enum.Parse<IndexMethod>(arguments[1], ignoreCase: true) });
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        NeighborIndex[] indexes = [.. arguments[4..].Select(recall => built.Retuned(double.Parse(recall, CultureInfo.InvariantCulture)))];
        var found = Array.ConvertAll(indexes, _ => new Neighbor[queries.Rows][]);
        int next = 0;
        return new(
            () =>
            {
                int turn = next++ % indexes.Length;
                for (int query = 0; query < queries.Rows; query++)
                {
                    found[turn][query] = indexes[turn].Search<float>(queries.Row(query), Top);
                }
            },
            () => File.WriteAllText(arguments[3], JsonSerializer.Serialize(new
            {
                build_seconds = seconds,
                rows = found.Select(lists => lists.Select(list => list.Select(neighbor => neighbor.Row))),
            })));
    }
}
