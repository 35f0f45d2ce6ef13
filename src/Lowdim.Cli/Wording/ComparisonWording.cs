using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>A comparison of reductions, for a person and for a program.</summary>
internal static class ComparisonWording
{
    private static readonly string[] Methods = ["none", "random", "pca"];
    private static readonly string[] Classifiers = ["1-NN", "5-NN", "linear"];

    public static string NameOf(ComparedClassifier classifier) => Classifiers[(int)classifier];

    public static string[][] Rows(Comparison comparison) =>
    [
        ["method", "k", .. Classifiers, "reduce ms", .. Classifiers.Select(name => $"{name} ms")],
        .. comparison.Points.GroupBy(point => (point.Method, point.Dimensions)).Select(group =>
        {
            string[] row =
            [
                Methods[(int)group.Key.Method], $"{group.Key.Dimensions}",
                .. group.Select(point => $"{point.Accuracy * 100:F1} ±{point.StandardError * 100:F1}"),
                Milliseconds(group.First().ReduceSeconds), .. group.Select(point => Milliseconds(point.ClassifySeconds)),
            ];
            return row;
        }),
    ];

    public static string Caption(Comparison comparison, int folds) =>
        $"Accuracy in percent with its standard error, over {folds} folds of {comparison.Rows} rows in {comparison.Classes} classes.\n"
        + $"Always answering the commonest class scores {comparison.MajorityShare * 100:F1}. Times are medians for one fold.";

    public static JsonObject Json(Comparison comparison, int folds) => new()
    {
        ["rows"] = comparison.Rows,
        ["folds"] = folds,
        ["copies"] = comparison.Copies,
        ["majority_share"] = comparison.MajorityShare,
        ["results"] = new JsonArray([.. comparison.Points.Select(point => new JsonObject
        {
            ["method"] = Methods[(int)point.Method],
            ["k"] = point.Dimensions,
            ["classifier"] = NameOf(point.Classifier).ToLowerInvariant(),
            ["accuracy"] = point.Accuracy,
            ["balanced_accuracy"] = point.BalancedAccuracy,
            ["standard_error"] = point.StandardError,
            ["reduce_seconds"] = point.ReduceSeconds,
            ["classify_seconds"] = point.ClassifySeconds,
        })]),
    };

    private static string Milliseconds(double seconds) => seconds < 0.01 ? $"{seconds * 1000:F1}" : $"{seconds * 1000:F0}";
}
