using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>A <see cref="DimensionPlan"/> in words and in JSON.</summary>
internal static class PlanWording
{
    public static string NameOf(DimensionBound bound) => bound switch
    {
        DimensionBound.Classic => "classic",
        DimensionBound.Achlioptas => "achlioptas",
        DimensionBound.ChiSquare => "chi-square",
        DimensionBound.Beta => "beta",
        _ => "median",
    };

    public static string NameOf(Basis basis) => basis switch
    {
        Basis.Proven => "proven",
        Basis.Estimated => "estimated",
        _ => "inapplicable",
    };

    public static string Promise(DimensionPlan plan)
    {
        string source = $"({NameOf(plan.Bound)} bound, {NameOf(plan.Basis)})";
        string unkept = plan.Confidence <= 0 ? $"eps {Figures.Error(plan.Eps ?? 1)} cannot" : "no eps below 1 can";
        return plan.Eps is not < 1 || plan.Confidence <= 0
            ? $"{unkept} be promised for every pair of {English.Count(plan.Rows, "row")} {source}"
            : $"every pair of {English.Count(plan.Rows, "row")} keeps eps {Figures.Error(plan.Eps.Value)} "
                + $"with probability {Figures.Short(plan.Confidence)} {source}";
    }

    /// <summary>Two lines for a plan that does not reduce: why, and what would.</summary>
    public static string WaysToReduce(DimensionPlan plan)
    {
        var ways = new List<string>();
        if (plan.LeastReducingEps() is { } eps)
        {
            ways.Add($"--eps {Figures.Short(eps)} or more");
        }

        if (plan.Kind != ProjectionKind.Cauchy && plan.Bound != DimensionBound.Beta)
        {
            var rotated = DimensionPlan.ForEps(plan.Rows, plan.Columns, plan.Eps!.Value, ProjectionKind.Hadamard, plan.Confidence);
            if (rotated.Reduces)
            {
                ways.Add($"--kind hadamard (k = {rotated.Dimensions})");
            }
            else if (rotated.LeastReducingEps() is { } rotatedEps)
            {
                ways.Add($"--kind hadamard with --eps {Figures.Short(rotatedEps)} or more");
            }
        }

        ways.Add("-k to choose it");
        return $"eps {Figures.Short(plan.Eps!.Value)} on {English.Count(plan.Rows, "row")} needs k = {plan.Dimensions} with the "
            + $"{plan.Kind.Name()} kind, and there are only {English.Count(plan.Columns!.Value, "column")}.\n"
            + $"To reduce, use {string.Join("; ", ways)}; or project --smallest to search on your data.";
    }

    public static JsonObject Json(DimensionPlan plan) => new()
    {
        ["kind"] = plan.Kind.Name(),
        ["k"] = plan.Dimensions,
        ["eps"] = Figures.Json(plan.Eps),
        ["confidence"] = plan.Confidence,
        ["basis"] = NameOf(plan.Basis),
        ["bound"] = NameOf(plan.Bound),
        ["failure_probability"] = plan.FailureProbability,
    };
}
