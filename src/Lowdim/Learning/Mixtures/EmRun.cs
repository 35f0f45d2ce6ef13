namespace Lowdim;

/// <summary>How training by expectation-maximisation went. All likelihoods are those of the projected rows.</summary>
/// <param name="LogLikelihoods">The log-likelihood of the training data at the start that was kept, and after each step.</param>
/// <param name="Converged">Whether it stopped by the tolerance, and not by the limit on steps.</param>
/// <param name="Rows">The number of rows or frames.</param>
/// <param name="Parameters">The number of free parameters.</param>
public sealed record EmHistory(IReadOnlyList<double> LogLikelihoods, bool Converged, long Rows, long Parameters)
{
    /// <summary>The final log-likelihood. For a classifier, each row counts under the model of its own class.</summary>
    public double LogLikelihood => LogLikelihoods[^1];

    /// <summary>The number of steps.</summary>
    public int Iterations => LogLikelihoods.Count - 1;

    /// <summary>The Bayesian information criterion. Lower is better, among models with the same projection.</summary>
    public double Bic => (Parameters * Math.Log(Rows)) - (2 * LogLikelihood);

    /// <summary>The models of several classes as one. A class that has stopped keeps its last value.</summary>
    internal static EmHistory Sum(IReadOnlyList<EmHistory> all) => new(
        [.. Enumerable.Range(0, all.Max(each => each.Iterations) + 1).Select(
            step => all.Sum(each => each.LogLikelihoods[Math.Min(step, each.Iterations)]))],
        all.All(each => each.Converged),
        all.Sum(each => each.Rows),
        all.Sum(each => each.Parameters));
}

/// <summary>A model that EM trains.</summary>
internal interface IEmModel
{
    Gaussians Gaussians { get; }

    /// <summary>The weight of each Gaussian in its mixture.</summary>
    double[] Weights { get; }

    long Parameters { get; }
}

/// <summary>Runs EM from several starts.</summary>
internal static class EmRun
{
    private const double MinGain = 1e-6;

    /// <param name="options">When to stop.</param>
    /// <param name="rows">The number of rows or frames.</param>
    /// <param name="starts">The ways to start.</param>
    /// <param name="first">Gives the model that a start leads to.</param>
    /// <param name="step">Gives the log-likelihood under a model, and the next model.</param>
    /// <param name="run">For progress.</param>
    public static (TModel Model, EmHistory History) Best<TModel>(
        EmOptions options, int rows, EmStart[] starts, Func<EmStart, TModel> first, Func<TModel, (double, TModel)> step, RunOptions run)
        where TModel : IEmModel
    {
        (TModel Model, EmHistory History) Run(int restart, EmStart start)
        {
            var (model, history) = (first(start), new List<double>());
            while (true)
            {
                var (logLikelihood, next) = step(model);
                bool converged = history.Count > 0 && logLikelihood - history[^1] < options.Tolerance * rows;
                history.Add(logLikelihood);
                run.Progress?.Report((restart + (history.Count / (history.Count + 20.0))) / starts.Length);
                if (converged || history.Count > options.MaxIterations)
                {
                    return (model, new(history, converged, rows, model.Parameters));
                }

                model = next;
            }
        }

        var best = Run(0, starts[0]);
        for (int restart = 1; restart < starts.Length; restart++)
        {
            // Starts often reach one model with its Gaussians in another order. Rounding must not choose among them.
            var result = Run(restart, starts[restart].After(best.Model));
            best = result.History.LogLikelihood > best.History.LogLikelihood + (MinGain * rows) ? result : best;
        }

        return best;
    }

    /// <summary>Trains a model for each class: side by side if no class would hold the others up, else one after another.</summary>
    public static (TModel[] Models, EmHistory History) ForEachClass<TModel>(
        int[][] members, RunOptions run, Func<int[], RunOptions, (TModel Model, EmHistory History)> fit)
    {
        var fits = new (TModel Model, EmHistory History)[members.Length];
        if (members.Max(own => (long)own.Length) * run.Threads <= members.Sum(own => own.Length) && members.Length > 1)
        {
            Work.For(fits.Length, run, i => fits[i] = fit(members[i], run.Silent with { Threads = 1 }));
        }
        else
        {
            fits = [.. members.Select((own, i) => fit(own, run.Part((double)i / members.Length, 1.0 / members.Length)))];
        }

        return (Array.ConvertAll(fits, each => each.Model), EmHistory.Sum(Array.ConvertAll(fits, each => each.History)));
    }

    /// <summary>The place of the greatest in each row of probabilities that ends in a log-likelihood.</summary>
    public static IEnumerable<int> Likeliest(DenseMatrix<double> values) =>
        Enumerable.Range(0, values.Rows).Select(row => LogSpace.IndexOfGreatest(values.Row(row)[..^1]));

    /// <summary>What the user should know of trained models that were each to have so many Gaussians.</summary>
    public static Diagnostic[] WarningsOf<TModel>(IReadOnlyList<TModel> models, EmHistory history, int gaussians)
        where TModel : IEmModel
    {
        int unused = models.Sum(model => gaussians - model.Weights.Count(weight => weight > 0));
        int floored = models.Sum(model => model.Gaussians.Floored);
        Diagnostic?[] warnings =
        [
            unused == 0 ? null : new(
                "unused-gaussians",
                $"{unused} of the {gaussians * models.Count} Gaussians got no rows, as there are too few distinct ones."),
            floored == 0 ? null : new("variance-floor", $"The variance floor holds up {English.Count(floored, "covariance")}, whose rows "
                + $"hardly vary in some direction. The likelihood and BIC depend on that floor."),
            history.Converged ? null : new(
                "not-converged",
                $"EM had not converged after {English.Count(history.Iterations, "step")}. {Setting.MaxIterations} allows more."),
        ];
        return [.. warnings.OfType<Diagnostic>()];
    }
}
