using System.CommandLine;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The flags that choose the projection before a model.</summary>
internal sealed class ReductionFlags(string dimensionsDefault, string kindSubject = "The kind of projection")
{
    private readonly DimensionsFlag _dimensions =
        new($"The number of columns to project to; rows with no more stay as they are. Default: {dimensionsDefault}.");

    private readonly KindFlag _kind = new(kindSubject);
    private readonly SeedFlag _seed = new();

    public static (string, string?) Describe(Predictor model) => ("projection", KindOf(model) is { } kind
        ? $"{kind}, from {model.Inputs} columns to {model.Dimensions}"
        : $"none, as there are only {English.Count(model.Inputs, "column")}");

    public static JsonObject ToJson(Predictor model) => new() { ["kind"] = KindOf(model), ["k"] = model.Dimensions };

    public void AddTo(Command command) => Array.ForEach<Option>([_dimensions, _kind, _seed], command.Add);

    public TOptions Fill<TOptions>(Invocation invocation, TOptions options)
        where TOptions : ReductionOptions =>
        options with { Dimensions = (int?)_dimensions.Read(invocation), Kind = _kind.Read(invocation), Seed = _seed.Read(invocation) };

    private static string? KindOf(Predictor model) => model.Transform is PrincipalAxes ? "principal-axes" : model.Projection?.Kind.Name();
}
