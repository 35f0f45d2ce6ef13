using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The score of predictions, for a person and for a program.</summary>
internal static class ScoreWording
{
    private const int ClassesShown = 20;

    public static string Text(PredictionScore score) => score.Accuracy is { } accuracy
        ? $"accuracy {accuracy * 100:F2}%, error {(1 - accuracy) * 100:F2}%"
        : $"root mean square error {Figures.Short(score.RootMeanSquareError ?? 0)}"
            + (score.RelativeError is { } share ? $" ({Figures.Percent(share)} of the labels' norm)" : "");

    /// <summary>A table of the classes, or of those with the lowest recall if there are many. Null if none was scored.</summary>
    public static string? ByClass(PredictionScore? score)
    {
        static string Share(double? share) => share is null ? "-" : $"{share * 100:F1}%";
        if (score?.BalancedAccuracy is not { } balanced)
        {
            return null;
        }

        ClassScore[] all = [.. score.ByClass.Where(one => one.F1 is not null)];
        var shown = all.Length <= ClassesShown ? all : all.OrderBy(one => one.Recall ?? 1).Take(ClassesShown);
        string table = Results.Grid([
            ["class", "rows", "predicted", "precision", "recall", "F1"],
            .. shown.Select(one =>
                new[] { one.Name, $"{one.Rows}", $"{one.Predicted}", Share(one.Precision), Share(one.Recall), Share(one.F1) })]);
        return table + (all.Length > ClassesShown ? $"\nand {all.Length - ClassesShown} more with no lower recall (--json has all)" : "")
            + $"\nbalanced accuracy {balanced * 100:F2}%, the mean recall";
    }

    public static void NoteCopies(Invocation invocation, int copies)
    {
        if (copies > 0)
        {
            invocation.Note($"Found {copies} exact or near {(copies == 1 ? "copy" : "copies")} of other rows. "
                + "No held-out row is scored by a model that saw a copy of it.");
        }
    }

    public static JsonObject Json(PredictionScore score) => new()
    {
        ["rows"] = score.Count,
        ["labeled"] = score.Labeled,
        ["accuracy"] = score.Accuracy,
        ["error_rate"] = 1 - score.Accuracy,
        ["rmse"] = Figures.Json(score.RootMeanSquareError),
        ["relative_error"] = Figures.Json(score.RelativeError),
        ["log_likelihood"] = Figures.Json(score.LogLikelihood),
        ["far_rows"] = score.FarRows,
        ["balanced_accuracy"] = score.BalancedAccuracy,
        ["by_class"] = score.Accuracy is null ? null : new JsonArray([.. score.ByClass.Select(one => new JsonObject
        {
            ["class"] = one.Name,
            ["rows"] = one.Rows,
            ["predicted"] = one.Predicted,
            ["precision"] = one.Precision,
            ["recall"] = one.Recall,
            ["f1"] = one.F1,
        })]),
    };
}
