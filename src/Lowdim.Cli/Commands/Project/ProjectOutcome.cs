using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What a run of project did, for telling. <paramref name="Path"/> is null if no map could be certified.</summary>
internal sealed record ProjectOutcome(
    ProjectRequest Request, ProjectionChoice Choice, Distortion Distortion, PreparedInput Input, string? Path)
{
    // Ratios carry the rounding of float32 even where the map is a rotation, with an eps of 0.
    private const double Rounding = 1e-4;
    private const double SmallSaving = 0.25;
    private const string RoundingIsTheCause = "Rounding to float32 is the cause.";

    /// <summary>The promise for the rows that were really read, which for a pipe can be more than were planned for.</summary>
    private DimensionPlan Plan => field ??= Choice.Plan is { } plan && plan.Rows >= Distortion.Rows ? plan : DimensionPlan.ForDimensions(
        Math.Max(Math.Max(Distortion.Rows, 1), Request.Rows ?? 0), Map.Inputs, Map.Outputs, Map.Kind, Request.Confidence);

    public double? Eps => Request.Certify ? Request.Eps : Plan.Eps;

    private Projection Map => Choice.Map;

    private bool BreaksEps => Distortion.WorstError > Eps + (Path is null ? 0 : Rounding);

    /// <summary>The error that float64 reaches, if eps was broken and float32 has a part in that.</summary>
    private double? ErrorInDouble { get; init; }

    /// <summary>Finds out whether float32 broke eps. The worst pairs tell; a certificate is then sought again, to be sure.</summary>
    public ProjectOutcome TriedInDouble(Invocation invocation, Func<long[], RowMatrix<double>>? keptRows = null)
    {
        if (Input.UseDouble || !BreaksEps)
        {
            return this;
        }

        var (eps, run) = (Eps!.Value + (Path is null ? 0 : Rounding), invocation.Step("Trying float64"));
        double error = FloatRounding.ErrorInDouble(
            Map, Distortion, eps, keptRows ?? (numbers => RowPicker.Pick<double>(Input.Source, numbers, run).Values), run);
        if (Path is null && FloatRounding.Matters(Distortion.WorstError, error, eps))
        {
            error = Certification.Find<double>(Input.Source, Map.Outputs, eps, Request.CertifyingWith(Map.Kind), run).Distortion.WorstError;
        }

        return FloatRounding.Matters(Distortion.WorstError, error, eps) ? this with { ErrorInDouble = error } : this;
    }

    public int Tell(Invocation invocation)
    {
        if (Path is null)
        {
            invocation.Fail(
                $"No map to k = {Map.Outputs} kept eps {Figures.Short(Request.Eps)} "
                + $"in {English.Count(Choice.Certification!.Draws, "draw")}, so nothing was written. "
                + $"The best reached eps {Figures.Error(Distortion.WorstError)}, with seed {Map.Seed}.\n{WayToCertify()}",
                Json);
            return ExitCode.GuaranteeFailed;
        }

        if (Choice.Plan?.Rows < Distortion.Rows)
        {
            invocation.Warn("more-rows",
                $"--rows said {Choice.Plan.Rows}, but there were {Distortion.Rows}. The promise is weaker than was asked for.");
        }

        if (BreaksEps)
        {
            invocation.Warn(
                "eps-exceeded",
                $"A pair's error is {Figures.Error(Distortion.WorstError)}, above eps {Figures.Error(Eps!.Value)}. "
                + (ErrorInDouble is null ? "Try --certify or another --kind."
                    : ErrorInDouble <= Eps + Rounding ? $"{RoundingIsTheCause} Give --dtype float64."
                    : "Rounding to float32 causes part of that. Give --dtype float64, and try --certify or another --kind."));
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

    private string WayToCertify()
    {
        if (ErrorInDouble <= Request.Eps)
        {
            return $"{RoundingIsTheCause} Give --dtype float64, with which a map holds.";
        }

        // No eps from 1 on can be asked for.
        string eps = (ErrorInDouble ?? Distortion.WorstError) <= 0.999 ? "that --eps, " : "";
        string others = Request.Smallest ? $"{eps}{(eps == "" ? "" : "or ")}another --kind" : $"{eps}a larger -k, or --smallest";
        return ErrorInDouble is { } error
            ? $"Rounding to float32 causes part of that: float64 reaches eps {Figures.Error(error)}. Give --dtype float64, with {others}."
            : $"Use {others}.";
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
