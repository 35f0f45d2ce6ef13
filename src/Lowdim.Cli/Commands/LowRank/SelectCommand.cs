using System.CommandLine;
using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class SelectCommand : Subcommand
{
    public const string Job = "Pick actual columns or rows that stand for the whole matrix, and measure how well they do.";

    private readonly InputsArgument _inputs = new();
    private readonly CountFlag _columns = new("--columns", "How many columns to select.", 1, int.MaxValue);
    private readonly CountFlag _rows = new("--rows", "How many rows to select. With --columns too, the result is CUR.", 1, int.MaxValue);
    private readonly ChoiceFlag _method = new(
        "--method", "What the chance of a draw follows. Default: leverage.", SelectionWording.Methods);
    private readonly DimensionsFlag _rank = new("The rank of the leverage scores and of the best error. Default: half the count.");
    private readonly SeedFlag _seed = new();
    private readonly OutputFlags _output = new(required: false);
    private readonly Option<bool> _scaled = new("--weighted")
    {
        Description = "Write each selected column or row times the root of its weight.",
    };
    private readonly SideFileFlag _list = new(
        "--save-list", "FILE", "Write the name, number, probability and weight of all that is selected.");
    private readonly SideFileFlag _rowsOutput = new("--save-rows", "FILE", "For CUR, where -o gets C: write R.");
    private readonly SideFileFlag _core = new("--save-core", "FILE", "For CUR: write U.");
    private readonly PreparationFlags _preparation = new() { Genotypes = new() };

    public SelectCommand()
        : base(
            "select",
            Job,
            "lowdim select table.csv --columns 20 -k 5 -o few-columns.csv",
            "lowdim select points.npy --rows 1000 --method norm -o coreset.npy --save-list weights.csv",
            "lowdim select table.csv --columns 20 --rows 40 -o c.csv --save-core u.csv --save-rows r.csv")
    {
        Add(_inputs);
        Array.ForEach<Option>([_columns, _rows, _method, _rank, _seed], Add);
        _output.AddTo(this);
        Array.ForEach<Option>([_scaled, _list, _rowsOutput, _core], Add);
        _preparation.AddTo(this);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        var options = new SelectionOptions
        {
            Columns = (int?)_columns.Read(invocation),
            Rows = (int?)_rows.Read(invocation),
            Method = (SelectionMethod)(_method.Read(invocation) ?? 0),
            Rank = (int?)_rank.Read(invocation),
            Seed = _seed.Read(invocation),
        };
        if ((invocation.IsGiven(_core) || invocation.IsGiven(_rowsOutput))
            && (options is not { Columns: > 0, Rows: > 0 } || invocation.Get(_scaled)))
        {
            throw new LowdimException("--save-core and --save-rows are for CUR: they need both --columns and --rows, and no --weighted.");
        }

        string? path = _output.Claim(invocation);
        invocation.WarnOfNoEffect(path is null, "without -o", _scaled);
        using var files = new SideFiles(invocation);
        files.StartData(_list, _rowsOutput, _core);
        using var input = _preparation.Open(invocation, invocation.Get(_inputs));
        input.KeepForRereading();
        var selection = Selection.Draw(input.Source, options, invocation.Step("Selecting"));
        var wording = new SelectionWording(selection, options, input.Preparation);
        files.Write<double>(_list, SelectionWording.ListOptions, wording.List);
        files.Write<double>(_core, new(selection.Rows.Count) { Rows = selection.Columns.Count }, () => [new(selection.Core!)]);
        Action<Invocation, Selection, PreparedInput, SideFiles, bool> write = input.UseDouble ? Write<double> : Write<float>;
        write(invocation, selection, input, files, path is not null);
        input.ReportReading();
        if (selection.Rows.Count > 0)
        {
            RowWarnings.OfShiftedNumbers(invocation, input);
        }

        invocation.Warn(selection.Diagnostics);
        invocation.Tell(path, wording.Text(), () => wording.Json(path));
        return ExitCode.Done;
    }

    private void Write<T>(Invocation invocation, Selection selection, PreparedInput input, SideFiles files, bool hasOutput)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (run, names) = (invocation.Step("Writing"), input.Preparation.OutputNames);
        var whole = input.OptionsFor(input.Source);
        WriteOptions OptionsOf(bool rows) => rows
            ? whole with { Rows = selection.Rows.Count, ColumnNames = names }
            : whole with
            {
                Columns = selection.Columns.Count,
                ColumnNames = names is null ? null : [.. selection.Columns.Select(pick => names[pick.Index])],
            };
        IEnumerable<RowBlock<T>> Blocks(bool rows) => rows
            ? selection.TakeRows<T>(input.Source, invocation.Get(_scaled), run)
            : selection.TakeColumns<T>(input.Source, invocation.Get(_scaled), run);
        files.Write(_rowsOutput, OptionsOf(rows: true), () => Blocks(rows: true));
        if (hasOutput)
        {
            _output.Write(invocation, OptionsOf(selection.Columns is []), Blocks(selection.Columns is []), run, files.All);
        }
        else
        {
            files.Commit();
        }
    }
}
