using System.Text.Json.Nodes;

namespace Lowdim.Cli;

internal sealed class PlanCommand : Subcommand
{
    public const string Job = "Find the dimension for an error, the error for a dimension, or the risk for both.";

    private readonly CountFlag _rows = new("--rows", "The number of rows.", 1) { Required = true };
    private readonly CountFlag _columns = new("--columns", "The number of columns. The beta bound needs it.", 1, int.MaxValue);
    private readonly TargetFlags _target = new();
    private readonly NumberFlag _alpha = new("--alpha", "A", "The classic bound fails with probability n^-alpha. Default: 0.");

    public PlanCommand()
        : base(
            "plan",
            Job,
            "lowdim plan --rows 1000000 --columns 1536 --eps 0.2",
            "lowdim plan --rows 50000 -k 512 --kind sign")
    {
        Add(_rows);
        Add(_columns);
        _target.AddTo(this);
        Add(_alpha);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var (rows, columns) = (_rows.Read(invocation)!.Value, (int?)_columns.Read(invocation));
        var kind = _target.Kind.Read(invocation) ?? ProjectionKinds.Auto(sparse: false);
        var (eps, dimensions) = (_target.Eps.Read(invocation), _target.Dimensions.Read(invocation));
        var plan = (eps, dimensions) switch
        {
            (_, null) => DimensionPlan.ForEps(rows, columns, eps ?? TargetFlags.DefaultEps, kind, _target.ReadConfidence(invocation)),
            (null, { } k) => DimensionPlan.ForDimensions(rows, columns, k, kind, _target.ReadConfidence(invocation)),
            ({ } error, { } k) when _target.Confidence.Read(invocation) is null => DimensionPlan.ForBoth(rows, columns, error, k, kind),
            _ => throw new LowdimException("Any two of -k, --eps and --confidence decide the third. Leave out the one to be found."),
        };
        var bounds = plan.CompareBounds(_alpha.Read(invocation) ?? 0);
        string answer = plan.Reduces ? $"With the {kind.Name()} kind and k = {plan.Dimensions}, {PlanWording.Promise(plan)}."
            : dimensions is null ? $"No reduction: {PlanWording.WaysToReduce(plan)}"
            : $"No reduction: k = {dimensions} is not below the {columns} columns. At that k, {PlanWording.Promise(plan)}.";
        string hint = columns is null && kind is ProjectionKind.Hadamard or ProjectionKind.Orthogonal
            ? "\n\nWith --columns, the beta bound gives this kind a smaller k."
            : CompressionWording.Hint(plan) is { } codes ? $"\n\n{codes}" : "";
        invocation.Answer($"{answer}\n\n{TableOf(plan, bounds)}{hint}", () => JsonOf(plan, bounds));
        return ExitCode.Done;
    }

    private static double BytesOf(DimensionPlan plan) => (double)plan.Rows * plan.Dimensions * sizeof(float);

    private static string TableOf(DimensionPlan chosen, IReadOnlyList<DimensionPlan> bounds) => Results.Grid(
    [
        ["bound", "k", "eps", "all pairs hold with", $"for {chosen.Kind.Name()}", "float32 output"],
        .. bounds.Select(plan => new[]
        {
            PlanWording.NameOf(plan.Bound) + (plan.Alpha is { } alpha ? $", alpha {alpha:G3}" : "")
                + (plan.Bound == chosen.Bound ? " (used)" : ""),
            $"{plan.Dimensions}",
            plan.Eps is { } eps ? Figures.Error(eps) : "none",
            plan.Confidence <= 0 || plan.Eps is null ? "no promise" : $"probability {Figures.Short(plan.Confidence)}",
            PlanWording.NameOf(plan.Basis),
            Figures.Bytes(BytesOf(plan)),
        }),
    ]);

    private static JsonObject JsonOf(DimensionPlan plan, IReadOnlyList<DimensionPlan> bounds)
    {
        var json = BoundJson(plan);
        json["rows"] = plan.Rows;
        json["columns"] = plan.Columns;
        json["least_reducing_eps"] = plan.LeastReducingEps();
        json["bounds"] = new JsonArray([.. bounds.Select(BoundJson)]);
        return json;
    }

    private static JsonObject BoundJson(DimensionPlan plan)
    {
        var json = PlanWording.Json(plan);
        json["alpha"] = plan.Alpha;
        json["reduces"] = plan.Columns is null ? null : plan.Reduces;
        json["output_bytes"] = BytesOf(plan);
        return json;
    }
}
