using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// One pass that joins each vector with its id and label. Those may stand before or after it, in an enclosing record or in a list of
/// their own, so a row waits until the value that holds all its parts has ended, and until the rows with a lower index have come.
/// </summary>
internal sealed class JsonRows<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly InputFile _input;
    private readonly JsonColumns _file;
    private readonly JsonPath _vectorPath;
    private readonly JsonVectors? _vectors;
    private readonly RowSpool<T> _values;
    private readonly List<JsonRow> _waiting = [];
    private readonly Field[] _fields;

    // The levels from the top down to the vectors, and the number of rows before the present value at each.
    private readonly JsonPath[] _levels;
    private readonly long[] _starts;
    private readonly int _completeAt;

    // The levels whose records have an index, from the outermost, and how many records of that one have left in their turn.
    private readonly int[] _indexed;
    private readonly ReadOptions _options;
    private readonly Schema _schema;
    private readonly HashSet<JsonPath> _unsurveyed = [];
    private long _inTurn;
    private long _released;
    private bool _isAction;
    private long? _actionLine;
    private string? _failure;

    /// <summary>With <paramref name="countOnly"/>, no vector is parsed.</summary>
    public JsonRows(InputFile input, ReadOptions options, JsonColumns file, Schema schema, bool countOnly)
    {
        (_input, _file, _vectorPath) = (input, file, file.Paths[schema.Vector!.Value]);
        (_options, _schema) = (options, schema);
        (_vectors, _values) = (countOnly ? null : new(input, _vectorPath), new(countOnly ? 1 : schema.Columns));
        (_levels, _starts) = (_vectorPath.Levels(), new long[_vectorPath.Levels().Length]);
        Field? For(JsonPath? path, Action<JsonRow, string> set) =>
            path is null ? null : new(path, Array.FindLastIndex(_levels, path.IsWithin), set);
        var id = For(schema.Id is null ? null : file.Paths[schema.Id.Index], (row, text) => row.Id = text);
        var label = For(schema.Label is null ? null : file.Paths[schema.Label.Index], (row, text) => row.Label = text);

        // An index that is asked for as the id or the label of single vectors is a name, and no rank.
        var indices = Array.ConvertAll(
            Array.FindAll(JsonRoles.Indices(_vectorPath, file.Survey), path =>
                path.Level != _vectorPath.Level || (path != id?.Path && path != label?.Path)),
            path => For(path, (row, text) => row.Index = NumberSpelling.ValueOf(text))!);
        _fields = [.. new[] { id is null ? null : id with { IsId = true }, label }.OfType<Field>(), .. indices];
        _completeAt = _fields.Select(field => field.Level).Append(_levels.Length - 1).Min();
        _indexed = Array.ConvertAll(indices, index => index.Level);
    }

    private long Count => _released + _waiting.Count;

    /// <summary>The rows in order. <see cref="CopyTo"/> works for each until the next.</summary>
    public IEnumerable<JsonRow> Read(RunOptions run)
    {
        using var scanner = _file.Survey.Scan(run);
        for (bool more = true; more;)
        {
            more = scanner.MoveNext();
            if (more ? Take(scanner) : Close(-1, scanner.Line))
            {
                foreach (var row in _waiting)
                {
                    yield return row;
                }

                _released += _waiting.Count;
                _waiting.Clear();
                _values.Clear();
            }
        }
    }

    public void CopyTo(JsonRow row, Span<T> values) => _values.CopyTo(row.Slot, values);

    public void Dispose() => _values.Dispose();

    /// <summary>Returns whether the waiting rows are complete.</summary>
    private bool Take(JsonScanner scanner)
    {
        var path = scanner.Path;
        int level = path.Level == path ? Array.IndexOf(_levels, path) : -1;
        if (level >= 0 && scanner.IsStart)
        {
            (_starts[level], _failure, _isAction) = (Count, null, _isAction && level > 0);
        }

        _isAction |= _file.Survey.HasActions && scanner.Token == JsonToken.Open && _file.Survey.IsAction(path);
        if (path.Values == 0 && scanner.Token is JsonToken.Text or JsonToken.Number && _unsurveyed.Add(path))
        {
            WarnOfLateRole(path, scanner.Line);
        }

        if (path == _vectorPath && scanner.IsStart)
        {
            var row = Count == _starts[^1] ? Add(scanner.Line, failure: null)
                : throw _input.At($"line {scanner.Line}").Error($"the field {Excerpt.Of(path.Name)} appears twice.");
            _vectors?.Read(scanner, row);
        }
        else if (scanner.Token == JsonToken.Text && path.Key is "message" or "error" or "errorMessage" or "status")
        {
            _failure = scanner.Value.IsEmpty ? _failure : TextInput.Decode(scanner.Value);
        }

        foreach (var field in _fields)
        {
            if (scanner.IsStart && (field.Path == path.Field || (scanner.MapKey is not null && field.Path == path.OwnKey)))
            {
                Collect(field, scanner);
            }

            // An item of a list beside the vectors keeps its place, also if it lacks the field.
            if (level < 0 && scanner.IsEnd && path == field.Path.Level && path != field.Path && field.Values.Count < ++field.Items)
            {
                field.Values.Add("");
            }
        }

        return level >= 0 && scanner.IsEnd && Close(level, scanner.Line);
    }

    private void WarnOfLateRole(JsonPath path, long line)
    {
        var field = path.Key is ['$', ..] ? path.Parent! : path;
        var (role, setting) = JsonRoles.IsIdKey(field.Key) && (_options.Id ?? _schema.IdName) is null ? ("id", Setting.Id)
            : JsonRoles.IsLabelKey(field.Key) && (_options.Label ?? _schema.LabelName) is null ? ("label", Setting.Label)
            : default;
        if (role is not null && field is { Values: 0, Parent: { } record } && _vectorPath.IsWithin(record))
        {
            _input.Notes.Warn("late-field",
                $"line {line} has {Excerpt.Of(field.Name)}, which the first records lack, so no {role}s are read "
                + $"({setting.Is(field.Name)} reads them)");
        }
    }

    private Span<T> Add(long line, string? failure)
    {
        _waiting.Add(new(_waiting.Count, line, failure));
        return _values.Add();
    }

    private void Collect(Field field, JsonScanner scanner)
    {
        if (field.Path != scanner.Path.Field)
        {
            field.Values.Add(scanner.MapKey!);
        }
        else if (scanner.Token == JsonToken.Open ? !scanner.Path.IsWrapper : scanner.Token == JsonToken.FlatArray && _file.IsPlain)
        {
            throw _input.At($"line {scanner.Line}").Error(
                $"the field {Excerpt.Of(field.Path.Name)} must be text or a number to serve as an id, a label or an index.");
        }
        else if (scanner.Token != JsonToken.Open)
        {
            string text = TextInput.Decode(scanner.Value, _input.Notes);
            field.Values.AddRange(scanner.Token == JsonToken.FlatArray ? text.Split(',', StringSplitOptions.TrimEntries) : [text]);
        }
    }

    /// <summary>Ends a value at a level, or with -1 the file.</summary>
    private bool Close(int level, long line)
    {
        long start = level < 0 ? 0 : _starts[level];
        if (level < 0 && _actionLine is long last)
        {
            throw _input.At($"line {last}").Damaged("no record follows this action. Copy the file again if it is cut short.");
        }

        // What an action says holds for the next line.
        if (level == 0 && (_actionLine = _isAction && Count == start ? line : null) is not null)
        {
            return false;
        }

        if (level >= 0 && Count == start && (level > 0 || _file.Survey.HasManyTops || _file.IsPlain))
        {
            Add(line, _failure ?? "").Fill(T.NaN);
        }

        int first = (int)Math.Max(0, start - _released);
        int outermost = _indexed is [int outer, ..] ? outer : int.MaxValue;
        if (_indexed.Contains(level + 1))
        {
            Order(first, alreadyReleased: level + 1 == outermost ? _inTurn : 0);
            _inTurn = level + 1 == outermost ? 0 : _inTurn;
        }

        for (int i = first; i < _waiting.Count && _indexed.Contains(level); i++)
        {
            (_waiting[i].Index, _waiting[i].Record) = (null, start);
        }

        foreach (var field in _fields)
        {
            if (field.Level == level)
            {
                Assign(field, first, line);
            }
        }

        // While the indices count up from 0, no later row can belong before these.
        bool isInTurn = level == outermost && level <= _completeAt && first == 0 && _waiting[0].Index == _inTurn;
        _inTurn += isInTurn ? 1 : 0;
        return isInTurn || (level <= _completeAt && level < outermost);
    }

    private void Assign(Field field, int first, long line)
    {
        int rows = _waiting.Count - first, values = field.Values.Count;
        if (values > 1 && values != rows && _file.IsPlain)
        {
            field.Values.RemoveRange(0, values - (values = 1));
        }

        for (int i = 0; i < rows && values > 0; i++)
        {
            field.Set(_waiting[first + i], values == rows ? field.Values[i]
                : values == 1 ? field.Values[0] + (field.IsId ? $":{i}" : "")
                : throw _input.At($"line {line}").Mismatch(
                    $"{Excerpt.Of(field.Path.Name)} has {values} values for {rows} vectors. Correct it, or name another id or label, or "
                    + $"none."));
        }

        field.Values.Clear();
        field.Items = 0;
    }

    // Indices that repeat, as those of several replies in one list do, give no order.
    private void Order(int first, long alreadyReleased)
    {
        var rows = _waiting[first..];
        int records = rows.DistinctBy(row => row.Record).Count();
        if (rows.Count == 0 || !rows.TrueForAll(row => row.Index >= alreadyReleased) || rows.DistinctBy(row => row.Index).Count() < records)
        {
            return;
        }

        _waiting.RemoveRange(first, rows.Count);
        _waiting.AddRange(rows.OrderBy(row => row.Index));
        if (!rows.SequenceEqual(_waiting.Skip(first)))
        {
            Action<Phrase> tell = _file.IsPlain ? text => _input.Notes.Warn("reordered", text) : _input.Notes.Guess;
            tell("the records are put in the order of their index");
        }

        if (!_file.IsPlain && _waiting[^1].Index - (alreadyReleased > 0 ? 0 : Math.Min(_waiting[first].Index!.Value, 1)) >= alreadyReleased
            + records)
        {
            _input.Notes.Warn("index-gaps", "the index of the records skips numbers, so some vectors may be absent");
        }
    }

    /// <summary>An id, a label or an index, with the values that it has had since its level last ended.</summary>
    private sealed record Field(JsonPath Path, int Level, Action<JsonRow, string> Set)
    {
        public List<string> Values { get; } = [];

        /// <summary>How many items of the list that it stands in have ended since then.</summary>
        public int Items { get; set; }

        public bool IsId { get; init; }
    }
}

/// <summary>What is known of one vector.</summary>
/// <param name="Slot">Where its values wait.</param>
/// <param name="Line">The line on which it ends.</param>
/// <param name="Failure">For a record without a vector, what it gives as the reason, which may be empty.</param>
internal sealed record JsonRow(int Slot, long Line, string? Failure)
{
    public string Id { get; set; } = "";

    public string Label { get; set; } = "";

    /// <summary>The index of the last record around it that has ended, of those that are put in order.</summary>
    public double? Index { get; set; }

    /// <summary>What it shares with the other rows of that record.</summary>
    public long Record { get; set; }
}
