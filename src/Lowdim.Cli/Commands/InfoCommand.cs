using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class InfoCommand : Subcommand
{
    public const string Job = "Describe a model, or a data file and every guess made in reading it.";

    private const int NamesShown = 8;

    private readonly InputsArgument _inputs = new();
    private readonly InputFlags _input = new();

    public InfoCommand()
        : base(
            "info",
            Job,
            "lowdim info table.csv --label last",
            "lowdim info map.lowdim")
    {
        Add(_inputs);
        _input.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        if (invocation.Get(_inputs) is [var path] && !ModelReader.Holds(path, CompressedRows.TypeName)
            && (Model.IsModelFile(path) || path.EndsWith(".lowdim", StringComparison.OrdinalIgnoreCase)))
        {
            invocation.WarnOfNoEffect(when: true, "on a model", _input.All);
            var description = Model.Describe(path);
            invocation.Answer(ModelWording.Text(path, description), () => description.DeepClone().AsObject());
            return ExitCode.Done;
        }

        using var file = _input.Open(invocation, invocation.Get(_inputs));
        var summary = DataSummary.Measure(file, _input.MissingNumbers(invocation), invocation.Step("Reading"));
        PreparedInput.WarnOf(invocation, file);
        var codes = file.Compressed is { } compressed ? CompressionOutcome.Of(compressed) : null;
        invocation.Answer(Results.Table([.. LinesOf(file, summary), .. codes?.Lines() ?? []]), () => JsonOf(file, summary, codes));
        return ExitCode.Done;
    }

    private static (string, string?)[] LinesOf(DataFile file, DataSummary summary) =>
    [
        ("file", file.Name),
        ("format", file.Compression is null ? file.Format : $"{file.Format}, {file.Compression}"),
        ("shape", $"{summary.Rows} x {summary.Columns}"),
        ("type", $"{file.StoredType}, {(file.IsSparse ? "sparse" : "dense")}"),
        ("density", $"{summary.Density * 100:G4}% ({summary.NonZeros} not zero)"),
        ("range", summary.Min is null ? null : $"{summary.Min:G7} to {summary.Max:G7}"),
        ("missing", summary.FirstMissing is null ? "none"
            : $"{summary.MissingValues} in {English.Count(summary.RowsWithMissingValues, "row")}\n"
                + $"the first at {summary.FirstMissing}"),
        ("infinite", summary.InfiniteValues == 0 ? null : $"{summary.InfiniteValues}"),
        ("columns", file.ColumnNames is not { } names ? null : English.Some(names, NamesShown)),
        ("id", file.IdName),
        ("label", file.LabelName),
        ("guessed", file.Guesses.Count == 0 ? null : string.Join('\n', file.Notes.Guesses.Select(FlagWording.WithFlags))),
    ];

    private static JsonObject JsonOf(DataFile file, DataSummary summary, CompressionOutcome? codes) => codes is null
        ? JsonOf(file, summary)
        : codes.Json().With(("type", CompressedRows.TypeName))
            .With([.. JsonOf(file, summary).Select(key => (key.Key, key.Value?.DeepClone()))]);

    private static JsonObject JsonOf(DataFile file, DataSummary summary) => new()
    {
        ["format"] = file.Format,
        ["compression"] = file.Compression,
        ["rows"] = summary.Rows,
        ["columns"] = summary.Columns,
        ["stored_type"] = file.StoredType,
        ["sparse"] = file.IsSparse,
        ["nonzeros"] = summary.NonZeros,
        ["density"] = summary.Density,
        ["min"] = summary.Min,
        ["max"] = summary.Max,
        ["missing"] = summary.MissingValues,
        ["rows_with_missing"] = summary.RowsWithMissingValues,
        ["infinite"] = summary.InfiniteValues,
        ["column_names"] = file.ColumnNames is null ? null : Results.List(file.ColumnNames),
        ["id"] = file.IdName,
        ["label"] = file.LabelName,
        ["left_out"] = Results.List(file.Notes.LeftOut.Select(FlagWording.WithFlags)),
        ["guesses"] = Results.List(file.Notes.Guesses.Select(FlagWording.WithFlags)),
    };
}
