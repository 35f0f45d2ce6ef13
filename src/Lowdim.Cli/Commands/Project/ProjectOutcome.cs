using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What a run of project did, for telling. <paramref name="Path"/> is null if no map could be certified.</summary>
internal sealed record ProjectOutcome(
    ProjectRequest Request, ProjectionChoice Choice, Distortion Distortion, PreparedInput Input, string? Path)
{
    // Ratios carry the rounding of float32 even where the map is a rotation, with an eps of 0.
    private const double Rounding = 1e-4;
    private const double SmallSaving = 0.25;

    /// <summary>The promise for the rows that were really read, which for a pipe can be more than were planned for.</summary>
    private DimensionPlan Plan => field ??= Choice.Plan is { } plan && plan.Rows >= Distortion.Rows ? plan : DimensionPlan.ForDimensions(
        Math.Max(Math.Max(Distortion.Rows, 1), Request.Rows ?? 0), Map.Inputs, Map.Outputs, Map.Kind, Request.Confidence);

    public double? Eps => Request.Certify ? Request.Eps : Plan.Eps;

    private Projection Map => Choice.Map;

    public int Tell(Invocation invocation)
    {
        if (Path is null)
        {
            invocation.Fail(
                $"No map to k = {Map.Outputs} kept eps {Figures.Short(Request.Eps)} "
                + $"in {English.Count(Choice.Certification!.Draws, "draw")}, so nothing was written. "
                + $"The best reached eps {Figures.Error(Distortion.WorstError)}, with seed {Map.Seed}.\n"
                + (Request.Smallest ? "Use that --eps, or another --kind." : "Use that --eps, a larger -k, or --smallest."),
                Json);
            return ExitCode.GuaranteeFailed;
        }

        if (Choice.Plan?.Rows < Distortion.Rows)
        {
            invocation.Warn("more-rows",
                $"--rows said {Choice.Plan.Rows}, but there were {Distortion.Rows}. The promise is weaker than was asked for.");
        }

        if (Eps is { } eps && Distortion.WorstError > eps + Rounding)
        {
            invocation.Warn(
                "eps-exceeded",
                $"A pair's error is {Figures.Error(Distortion.WorstError)}, above eps {Figures.Error(eps)}. Try --certify or another "
                + "--kind; for close rows far from the origin, --dtype float64.");
        }

        if (Request.Dimensions is null && Map.Inputs - Map.Outputs < SmallSaving * Map.Inputs)
        {
            invocation.Note(
                $"Keeping eps {Figures.Short(Request.Eps)} for every pair saves only {Map.Inputs - Map.Outputs} of "
                + $"{English.Count(Map.Inputs, "column")}. To save more, use a larger --eps{(Request.Smallest ? "" : ", --smallest")} "
                + "or 'lowdim pca'.");
        }

        if (!Input.Source.IsSparse && CompressionWording.Hint(Plan, Eps) is { } hint)
        {
            invocation.Note(hint);
        }

        invocation.Summarize(Text(), Json);
        return ExitCode.Done;
    }

    private string Text() => Results.Table(
        ("kind", $"{Map.Kind.Name()}, seed {Map.Seed}"),
        ("k", $"{Map.Outputs} of {English.Count(Map.Inputs, "column")}, " + (
            Request.Smallest ? $"the smallest that was certified in {English.Count(Choice.Certification!.Draws, "draw")}"
            : Choice.Plan is { } plan ? $"from the {PlanWording.NameOf(plan.Bound)} bound"
            : "as given")),
        ("promise", Request.Certify ? null : PlanWording.Promise(Plan)),
        ("certified",
            Request.Certify ? $"every pair of {English.Count(Distortion.Rows, "row")} keeps eps {Figures.Short(Request.Eps)}" : null),
        ("measured", DistortionWording.Range(Distortion)),
        ("wrote", $"{Distortion.Rows} x {Map.Outputs} {Input.TypeName} values to {Results.NameOf(Path!)}"));

    private JsonObject Json()
    {
        var json = PlanWording.Json(Plan);
        if (Request.Certify && Path is not null)
        {
            (json["confidence"], json["failure_probability"], json["basis"]) = (1, 0, "certified");
        }

        json["eps"] = Figures.Json(Eps);
        json["k_from"] = Request.Smallest ? "search" : Choice.Plan is null ? "given" : "bound";
        json["seed"] = Map.Seed;
        json["rows"] = Distortion.Rows;
        json["columns"] = Map.Inputs;
        json["dtype"] = Input.TypeName;
        json["output"] = Path;
        json["certified"] = Request.Certify && Path is not null;
        json["draws"] = Choice.Certification?.Draws ?? 1;
        json["distortion"] = DistortionWording.Summary(Distortion);
        return json;
    }
}
