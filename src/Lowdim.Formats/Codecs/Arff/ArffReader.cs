using System.Globalization;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads an ARFF file. Its first row decides whether the blocks are sparse; later rows may be of either form.</summary>
internal sealed class ArffReader : FormatReader
{
    private const string SparseRowsBar = "sparse ARFF rows. Save the file with dense ones";

    private readonly InputFile _input;
    private readonly ReadRequest _request;
    private readonly List<ArffColumn> _columns;
    private readonly CellNumbers _numbers;
    private Dictionary<int, CategoryCodes> _categories = [];
    private int[] _targets = [];

    // Nominal columns of numbers whose first value is not 0, so that a sparse row's silence must be written out.
    private int[] _nonZeroDefaults = [];
    private BlockLines _lastBlock = new(0);

    public ArffReader(InputFile input, ReadRequest request)
    {
        (_input, _request, _numbers) = (input, request, new(request.MissingWords));
        using var lines = new LineReader(TextInput.Peek(input, request.Options), input);
        _columns = ArffHeader.Read(lines, input);
        IsSparse = TryReadRecord(lines, out var first) ? first.Next == '{' : throw input.Error("there is no row under @data.");
    }

    public override FileColumns FileColumns => new(_columns.Count, _columns.ConvertAll(column => column.Name))
    {
        Kinds = _columns.ConvertAll(column => column.IsNumber ? ColumnKind.Number : ColumnKind.Text),
        LikelyLabel = _columns[^1].FirstLevel is null ? null : _columns.Count - 1,
        BarToCategories = IsSparse ? SparseRowsBar : null,
    };

    public override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        (Schema, _categories, _targets) = (schema, categories, [.. Enumerable.Range(0, _columns.Count).Select(schema.FeatureOf)]);
        _nonZeroDefaults = Array.FindAll(schema.FeatureColumns(), column => _columns[column].FirstLevel is not (null or "0"));
        return this;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var lines = new LineReader(TextInput.Open(_input, _request.Options, run), _input);
        ArffHeader.Read(lines, _input);
        var merges = new MergeCheck(_input.Notes, PlaceOfColumn);
        var rows = new SparseRows<double>(Columns, IsSparse ? blockRows : Math.Min(blockRows, RowSource.BlockRowsFor(Columns)));
        var places = new BlockLines(0);
        for (bool more = true; more; places = places.Next())
        {
            List<string>? ids = Schema.Id is null ? null : [];
            List<string>? labels = Schema.Label is null ? null : [];
            while (!rows.IsFull && (more = ReadRow(lines, rows, ids, labels, places)))
            {
            }

            if (rows.Rows > 0)
            {
                RowMatrix<double> exact = IsSparse ? rows.Take() : rows.Take().ToDense();
                var values = exact as RowMatrix<T> ?? exact.Copy<T>();
                merges.Check(values, exact.ToDense);
                _lastBlock = places;
                yield return new(values) { Ids = ids, Labels = labels };
            }
        }
    }

    public override string PlaceOfRow(long row) => _lastBlock.PlaceOf(row) ?? base.PlaceOfRow(row);

    private static bool TryReadRecord(LineReader lines, out ArffTokens tokens)
    {
        while (lines.TryRead(out var line))
        {
            tokens = new(line, lines);
            if (!tokens.AtEnd)
            {
                return true;
            }
        }

        tokens = default;
        return false;
    }

    private bool ReadRow(LineReader lines, SparseRows<double> rows, List<string>? ids, List<string>? labels, BlockLines places)
    {
        if (!TryReadRecord(lines, out var tokens))
        {
            return false;
        }

        places.Add(lines.LineNumber);
        ids?.Add(Unwritten(Schema.Id!.Index));
        labels?.Add(Unwritten(Schema.Label!.Index));
        var row = new Row(lines, rows, ids, labels);
        if (tokens.TrySkip('{'))
        {
            ReadSparse(ref tokens, row);
        }
        else
        {
            ReadDense(ref tokens, row);
        }

        tokens.TrySkip(',');
        if (tokens.TrySkip('{') && NumberText.TryParse(tokens.Take(), out double _) && tokens.TrySkip('}'))
        {
            _input.Notes.LeaveOut("the weights of the rows");
        }

        rows.EndRow();
        return tokens.AtEnd
            ? true
            : throw lines.Error($"the row has more than the {_columns.Count} values declared. Correct it.");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadDense(ref ArffTokens tokens, Row row)
    {
        for (int column = 0; column < _targets.Length; column++)
        {
            if (column > 0 && !tokens.TrySkip(',') && (tokens.AtEnd || tokens.Next == '{'))
            {
                throw row.Lines.Error($"the row has {column} of the {_columns.Count} values declared. Correct or remove it.");
            }

            ReadValue(ref tokens, column, row);
        }
    }

    private void ReadSparse(ref ArffTokens tokens, Row row)
    {
        if (_request.Categories is { } categories)
        {
            throw categories.Refusal(row.Lines, SparseRowsBar);
        }

        ReadOnlySpan<int> defaults = _nonZeroDefaults;
        for (int column = -1; column < _targets.Length; tokens.TrySkip(','))
        {
            column = tokens.TrySkip('}') ? _targets.Length : ReadIndex(tokens.Take(), column + 1, row.Lines);
            for (; defaults is [int unwritten, ..] && unwritten <= column; defaults = defaults[1..])
            {
                if (unwritten < column)
                {
                    row.Values.Add(_targets[unwritten], double.Parse(Unwritten(unwritten), CultureInfo.InvariantCulture));
                }
            }

            if (column < _targets.Length)
            {
                ReadValue(ref tokens, column, row);
            }
        }
    }

    private int ReadIndex(ReadOnlySpan<byte> word, int least, LineReader lines) =>
        int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int at) && at >= least && at < _targets.Length
            ? at
            : throw lines.Error(
                $"{Excerpt.Quoted(word)} stands where '}}' or an index from {least} to {_targets.Length - 1} belongs.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadValue(ref ArffTokens tokens, int column, Row row)
    {
        if (_targets[column] < 0)
        {
            string text = tokens.TakeText(_input.Notes);
            if (column == Schema.Id?.Index)
            {
                row.Ids![^1] = text;
            }

            if (column == Schema.Label?.Index)
            {
                row.Labels![^1] = text;
            }

            return;
        }

        if (_categories.TryGetValue(column, out var codes))
        {
            row.Values.Add(_targets[column], codes.CodeOf(tokens.TakeText(_input.Notes)));
            return;
        }

        var word = tokens.Take();
        if (!NumberText.TryParse(word, out double value) && !_numbers.IsMissing(word))
        {
            throw _input.At($"line {row.Lines.LineNumber}, {Schema.Describe(column)}").Error(
                $"{Excerpt.Quoted(word)} is not a number. Correct it, or name it in {Setting.MissingWords}.");
        }

        if (value != 0 || !IsSparse)
        {
            row.Values.Add(_targets[column], value);
        }
    }

    private string Unwritten(int column) => _columns[column].FirstLevel ?? (_columns[column].IsNumber ? "0" : "");

    private readonly record struct Row(LineReader Lines, SparseRows<double> Values, List<string>? Ids, List<string>? Labels);
}
