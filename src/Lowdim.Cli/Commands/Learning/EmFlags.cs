using System.CommandLine;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The flags of the models that EM trains.</summary>
internal sealed class EmFlags(CovarianceKind usual)
{
    private static readonly string[] Covariances = ["full", "tied", "diagonal", "spherical"];

    private readonly ReductionFlags _reduction = new(
        "10 ln(Gaussians), and at least 40", "The kind of random map. Unless one is named, the principal axes are tried too");

    private readonly ChoiceFlag _covariance = new("--covariance", $"The form of the covariances. Default: {NameOf(usual)}.", Covariances);
    private readonly CountFlag _restarts = new("--restarts", "How many starts to try. Default: 3.", 1, 1_000_000);
    private readonly CountFlag _iterations = new("--max-iterations", "The most steps from one start. Default: 200.", 0, int.MaxValue);
    private readonly NumberFlag _tolerance = new(
        "--tolerance", "T", "Stop when a step adds less to a row's log-likelihood. Default: 0.001.");
    private readonly NumberFlag _floor = new("--variance-floor", "V", "The least variance. Default: a small share of the data's.");
    private readonly Option<bool> _ignoreLabels =
        new("--ignore-labels") { Description = "Fit one model to all rows, not one to each class." };

    public static string NameOf(CovarianceKind kind) => Covariances[(int)kind];

    public static (string, string?)[] Describe(Predictor model, EmHistory history) =>
    [
        ReductionFlags.Describe(model),
        ("log-likelihood", $"{history.LogLikelihood:F1} ({Figures.Short(history.LogLikelihood / history.Rows)} a row), "
            + $"after {English.Count(history.Iterations, "step")}"),
        ("BIC", $"{history.Bic:F1}, with {history.Parameters} parameters"
            + (model.Dimensions < model.Inputs ? "; compare it only at the same projection" : "")),
    ];

    public static JsonObject ToJson(Predictor model, CovarianceKind covariance, EmHistory history) => ReductionFlags.ToJson(model).With(
        ("covariance", NameOf(covariance)),
        ("rows", history.Rows),
        ("log_likelihood", history.LogLikelihood),
        ("bic", history.Bic),
        ("parameters", history.Parameters),
        ("iterations", history.Iterations),
        ("converged", history.Converged),
        ("log_likelihoods", new JsonArray([.. history.LogLikelihoods.Select(value => (JsonNode)value)])));

    public void AddTo(Command command)
    {
        _reduction.AddTo(command);
        Array.ForEach<Option>([_covariance, _restarts, _iterations, _tolerance, _floor, _ignoreLabels], command.Add);
    }

    public TOptions Fill<TOptions>(Invocation invocation, TOptions options)
        where TOptions : EmOptions => _reduction.Fill(invocation, options) with
        {
            Covariance = (CovarianceKind?)_covariance.Read(invocation) ?? usual,
            Restarts = (int?)_restarts.Read(invocation) ?? options.Restarts,
            MaxIterations = (int?)_iterations.Read(invocation) ?? options.MaxIterations,
            Tolerance = _tolerance.Read(invocation) ?? options.Tolerance,
            VarianceFloor = _floor.Read(invocation),
            IgnoreLabels = invocation.Get(_ignoreLabels),
        };
}
