using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>A <see cref="Distortion"/> in words and in JSON. Text counts rows from 1, and JSON from 0.</summary>
internal static class DistortionWording
{
    public const int PairsShown = 5;

    private static readonly double[] Shares = [0.001, 0.01, 0.25, 0.5, 0.75, 0.99, 0.999];

    public static string Distances(Distortion distortion) => distortion.Metric == DistanceMetric.L2 ? "squared distances" : "L1 distances";

    public static string Pairs(Distortion distortion) =>
        (distortion.Exhaustive ? "all " : "a sample of ") + English.Count(distortion.Pairs, "pair");

    public static string Range(Distortion distortion) => distortion.Pairs == 0
        ? $"no two {(distortion.Exhaustive ? "" : "sampled ")}rows differ"
        : $"{Distances(distortion)} became {Figures.Short(distortion.MinRatio)} to {Figures.Short(distortion.MaxRatio)} "
            + $"of what they were, on {Pairs(distortion)}";

    public static string Verdict(Distortion distortion)
    {
        string eps = $"eps {Figures.Short(distortion.Eps ?? 0)}";
        string worst = double.IsFinite(distortion.WorstError)
            ? $"the worst error is {Figures.Error(distortion.WorstError)}"
            : "equal rows moved apart";
        return distortion.Holds switch
        {
            _ when distortion.Pairs + distortion.SeparatedDuplicates == 0 => $"There is nothing to compare: {Range(distortion)}.",
            null => $"On {Pairs(distortion)}, {worst}.",
            true when distortion.Exhaustive => $"Every pair keeps {eps}: {worst}.",
            true => $"No sampled pair breaks {eps}: {worst}. The other pairs were not checked.",
            false =>
                English.Count(distortion.PairsOutside + distortion.SeparatedDuplicates, distortion.Exhaustive ? "pair" : "sampled pair")
                + $" broke {eps}: {worst}, and {Row(distortion.WorstRow!.Value)} is in {distortion.WorstRowPairs} of them.",
        };
    }

    public static string Row(RowName row) => row.Id is null ? $"row {row.Index + 1}" : $"row {row.Index + 1} ({Printable(row.Id)})";

    /// <summary>Each figure with its name; one that does not apply is null.</summary>
    public static (string Name, string? Value)[] Lines(Distortion distortion, double confidence) =>
    [
        ("pairs", $"{Pairs(distortion)} of {English.Count(distortion.Rows, "row")}"),
        ("duplicates", distortion.DuplicatePairs == 0 ? null
            : $"{English.Count(distortion.DuplicatePairs, "pair")} of equal rows, counted apart; "
                + $"{distortion.SeparatedDuplicates} moved apart"),
        ("ratios", distortion.Pairs == 0 ? null
            : $"{Figures.Short(distortion.MinRatio)} to {Figures.Short(distortion.MaxRatio)} "
                + $"(reduced over original {Distances(distortion)})"),
        ("quantiles", distortion.Pairs == 0 ? null
            : string.Join(", ", Shares.Select(share => $"{Figures.Percent(share)}: {distortion.Quantile(share):G3}"))),
        ("outside eps", distortion.Eps is null
            ? null
            : $"{English.Count(distortion.PairsOutside, "pair")}, {Figures.Percent(distortion.ShareOutside)}"),
        ("all pairs", distortion.ShareOutsideBound is not { } bound ? null
            : $"at most {Figures.Percent(bound)} are outside {(distortion.Eps is null ? "that range" : "eps")}, "
                + $"with confidence {Figures.Short(confidence)}"),
        ("neighbours", distortion.NeighborsKept is not { } kept ? null
            : $"{kept * NeighborsOf(distortion):F2} of a row's {NeighborsOf(distortion)} nearest survive, "
                + $"on average over {(distortion.NeighborRows == distortion.Rows ? "all" : "a sample of")} {distortion.NeighborRows} rows"),
    ];

    public static string Pair(RowPair pair) => $"{Figures.Short(pair.Ratio)}  {Row(pair.First)} and {Row(pair.Second)}";

    public static JsonObject Summary(Distortion distortion) => new()
    {
        ["pairs"] = distortion.Pairs,
        ["exhaustive"] = distortion.Exhaustive,
        ["min_ratio"] = Figures.Json(distortion.MinRatio),
        ["max_ratio"] = Figures.Json(distortion.MaxRatio),
        ["worst_error"] = Figures.Json(distortion.WorstError),
        ["metric"] = distortion.Metric == DistanceMetric.L2 ? "l2" : "l1",
        ["duplicate_pairs"] = distortion.DuplicatePairs,
        ["worst_pairs"] = new JsonArray([.. distortion.WorstPairs.Take(PairsShown).Select(Json)]),
    };

    public static JsonObject Details(Distortion distortion)
    {
        var json = Summary(distortion);
        json["rows"] = distortion.Rows;
        json["separated_duplicates"] = distortion.SeparatedDuplicates;
        json["quantiles"] = new JsonObject(
            Shares.Select(share => KeyValuePair.Create($"{share}", Figures.Json(distortion.Quantile(share)))));
        json["eps"] = distortion.Eps;
        json["holds"] = distortion.Holds;
        json["pairs_outside"] = distortion.Eps is null ? null : distortion.PairsOutside;
        json["share_outside"] = distortion.Eps is null ? null : distortion.ShareOutside;
        json["share_outside_bound"] = distortion.ShareOutsideBound;
        json["worst_row"] = distortion.WorstRow is not { } row ? null
            : new JsonObject { ["index"] = row.Index, ["id"] = row.Id, ["pairs"] = distortion.WorstRowPairs };
        json["neighbors_kept"] = distortion.NeighborsKept;
        json["neighbor_rows"] = distortion.NeighborRows;
        return json;
    }

    private static long NeighborsOf(Distortion distortion) => Math.Min(Distortion.NeighborCount, distortion.Rows - 1);

    // An id must not move the cursor of the terminal that shows it.
    private static string Printable(string id) => string.Concat(id.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static JsonNode Json(RowPair pair) => new JsonObject
    {
        ["indices"] = new JsonArray(pair.First.Index, pair.Second.Index),
        ["ids"] = pair.First.Id is null ? null : new JsonArray(pair.First.Id, pair.Second.Id),
        ["ratio"] = Figures.Json(pair.Ratio),
    };
}
