using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The figures of each kind of decomposition.</summary>
internal static class SpectrumWording
{
    /// <summary>In the order of <see cref="PcaSolver"/>.</summary>
    public static readonly string[] Solvers = ["auto", "covariance", "gram", "randomized"];

    /// <summary>In the order of <see cref="KernelKind"/>.</summary>
    public static readonly string[] Kernels = ["gaussian", "laplacian"];

    private const int Shown = 10;

    public static Summary Of(Pca pca, PcaOptions options)
    {
        string solver = Solvers[(int)pca.Solver];
        string of = pca.Sketch is not null ? " of the sketch" : options.SampleRows is not null ? " of the sample" : "";
        (string, string?)[] lines =
        [
            ("components",
                $"{pca.Outputs} of {English.Count(pca.Inputs, "column")}, "
                + $"fitted on {English.Count(pca.TrainingRows, "row")}{(pca.IsWhitened ? ", whitened" : "")}"),
            ("sketch",
                pca.Sketch is { } map
                    ? $"{map.Outputs} columns, {map.Kind.Name()}, seed {map.Seed}; the values below estimate those of the data"
                    : null),
            ("solver", solver + (pca.Iterations > 0 ? $", {English.Count(pca.Iterations, "iteration")}" : "")),
            ("residual", $"{Residual(pca.Residual)}{of}{(pca.Converged ? "" : ", NOT CONVERGED")}"),
            ("singular values", Some(pca.SingularValues, Figures.Short)),
            ("explained", $"{Figures.Percent(pca.ExplainedVarianceRatio.Sum())}: {Some(pca.ExplainedVarianceRatio, Figures.Percent)}"),
        ];
        JsonObject Json() => new()
        {
            ["k"] = pca.Outputs,
            ["rows"] = pca.TrainingRows,
            ["centered"] = pca.IsCentered,
            ["whitened"] = pca.IsWhitened,
            ["solver"] = solver,
            ["iterations"] = pca.Iterations,
            ["residual"] = pca.Residual,
            ["converged"] = pca.Converged,
            ["rank"] = pca.Rank,
            ["sketch"] = pca.Sketch?.Outputs,
            ["kind"] = pca.Sketch?.Kind.Name(),
            ["seed"] = options.Seed,
            ["singular_values"] = Numbers(pca.SingularValues),
            ["explained_variance"] = Numbers(pca.ExplainedVariance),
            ["explained_variance_ratio"] = Numbers(pca.ExplainedVarianceRatio),
            ["total_variance"] = pca.TotalVariance,
        };
        return new(pca.IsCentered
            ? "PCA" : "SVD", lines, Json, pca.Diagnostics)
        { Scree = pca.ExplainedVarianceRatio, ScreeIsShares = true };
    }

    public static Summary Of(KernelPca pca, KernelPcaOptions options)
    {
        bool isExact = pca.Landmarks == pca.TrainingRows;
        (string, string?)[] lines =
        [
            ("kernel",
                $"{Kernels[(int)pca.Kernel]}, gamma "
                + $"{Figures.Short(pca.Gamma)}{(options.Gamma is null ? " from the median distance" : "")}"),
            ("method",
                isExact
                    ? $"exact, on {pca.TrainingRows} rows"
                    : $"Nystrom: {pca.Landmarks} of {pca.TrainingRows} rows miss {Figures.Percent(pca.MissedShare)} of the kernel's trace"),
            ("residual", Residual(pca.Residual)),
            ("eigenvalues", Some(pca.Eigenvalues, Figures.Short)),
        ];
        JsonObject Json() => new()
        {
            ["k"] = pca.Outputs,
            ["rows"] = pca.TrainingRows,
            ["kernel"] = Kernels[(int)pca.Kernel],
            ["gamma"] = pca.Gamma,
            ["exact"] = isExact,
            ["landmarks"] = pca.Landmarks,
            ["missed_share"] = pca.MissedShare,
            ["seed"] = options.Seed,
            ["residual"] = pca.Residual,
            ["eigenvalues"] = Numbers(pca.Eigenvalues),
        };
        return new("Kernel PCA", lines, Json, pca.Diagnostics) { Scree = pca.Eigenvalues };
    }

    public static Summary Of(Mds mds, bool fromDistances)
    {
        int rows = mds.Coordinates.Values.Rows;
        string counted = mds.NegativeEigenvalues is int count
            ? $"{count}, with {Figures.Percent(mds.NegativeShare!.Value)} of the spectrum"
            : "some";
        (string, string?)[] lines =
        [
            ("points", $"{rows}, from their {(fromDistances ? "distances" : "coordinates")}"),
            ("stress",
                $"{Figures.Short(mds.Stress)}, over all pairs{(mds.StressRows < rows ? $" of {mds.StressRows} sampled points" : "")}"),
            ("eigenvalues", Some(mds.Eigenvalues, Figures.Short)),
            ("negative",
                mds.LeastEigenvalue == 0
                    ? "none: the distances are Euclidean"
                    : $"{counted}; the least is {Figures.Short(mds.LeastEigenvalue)}"),
            ("residual", Residual(mds.Residual)),
        ];
        JsonObject Json() => new()
        {
            ["k"] = mds.Eigenvalues.Count,
            ["rows"] = rows,
            ["stress"] = mds.Stress,
            ["stress_rows"] = mds.StressRows,
            ["eigenvalues"] = Numbers(mds.Eigenvalues),
            ["negative_eigenvalues"] = mds.NegativeEigenvalues,
            ["negative_share"] = mds.NegativeShare,
            ["least_eigenvalue"] = mds.LeastEigenvalue,
            ["residual"] = mds.Residual,
        };
        return new("Classical scaling", lines, Json, mds.Diagnostics) { Scree = mds.Eigenvalues };
    }

    private static string Residual(double value) => $"{value:0.0e0}";

    private static string Some(IReadOnlyList<double> values, Func<double, string> spell) =>
        string.Join(' ', values.Take(Shown).Select(spell)) + (values.Count > Shown ? $" ... {spell(values[^1])}" : "");

    private static JsonArray Numbers(IEnumerable<double> values) => [.. values.Select(value => Figures.Json(value))];
}
