using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The score of predictions, for a person and for a program.</summary>
internal static class ScoreWording
{
    public static string Text(PredictionScore score) => score.Accuracy is { } accuracy
        ? $"accuracy {accuracy * 100:F2}%, error {(1 - accuracy) * 100:F2}%"
        : $"root mean square error {Figures.Short(score.RootMeanSquareError ?? 0)}"
            + (score.RelativeError is { } share ? $" ({Figures.Percent(share)} of the labels' norm)" : "");

    public static JsonObject Json(PredictionScore score) => new()
    {
        ["rows"] = score.Count,
        ["labeled"] = score.Labeled,
        ["accuracy"] = score.Accuracy,
        ["error_rate"] = 1 - score.Accuracy,
        ["rmse"] = Figures.Json(score.RootMeanSquareError),
        ["relative_error"] = Figures.Json(score.RelativeError),
        ["log_likelihood"] = Figures.Json(score.LogLikelihood),
    };
}
