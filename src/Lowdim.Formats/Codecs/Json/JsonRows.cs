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
    private readonly int? _orderedAt;
    private long _released;
    private string? _failure;

    /// <summary>With <paramref name="countOnly"/>, no vector is parsed.</summary>
    public JsonRows(InputFile input, JsonColumns file, Schema schema, bool countOnly)
    {
        (_input, _file, _vectorPath) = (input, file, file.Paths[schema.Vector!.Value]);
        (_vectors, _values) = (countOnly ? null : new(input, _vectorPath), new(countOnly ? 1 : schema.Columns));
        (_levels, _starts) = (_vectorPath.Levels(), new long[_vectorPath.Levels().Length]);
        Field? For(JsonPath? path, Action<JsonRow, string> set) =>
            path is null ? null : new(path, Array.FindLastIndex(_levels, path.IsWithin), set);
        var id = For(schema.Id is null ? null : file.Paths[schema.Id.Index], (row, text) => row.Id = text);
        var label = For(schema.Label is null ? null : file.Paths[schema.Label.Index], (row, text) => row.Label = text);
        var index = For(IndexBeside(_vectorPath), (row, text) => row.Index = NumberSpelling.ValueOf(text));
        _fields = [.. new[] { id is null ? null : id with { IsId = true }, label, index }.OfType<Field>()];
        _completeAt = _fields.Select(field => field.Level).Append(_levels.Length - 1).Min();
        _orderedAt = index is null ? null : _levels.Length - 2;
    }

    private long Count => _released + _waiting.Count;

    /// <summary>The place of the numbers by which the records of these vectors are put in order, if they have any.</summary>
    public static JsonPath? IndexBeside(JsonPath vectors) => vectors.Level.Members.FirstOrDefault(
        member => member is { Key: "index", Kind: ColumnKind.Number });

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
            (_starts[level], _failure) = (Count, null);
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

        foreach (var field in scanner.IsStart ? _fields : [])
        {
            if (field.Path == path || (scanner.MapKey is not null && field.Path == path.OwnKey))
            {
                Collect(field, scanner);
            }
        }

        return level >= 0 && scanner.IsEnd && Close(level, scanner.Line);
    }

    private Span<T> Add(long line, string? failure)
    {
        _waiting.Add(new(_waiting.Count, line, failure));
        return _values.Add();
    }

    private void Collect(Field field, JsonScanner scanner)
    {
        if (field.Path != scanner.Path)
        {
            field.Values.Add(scanner.MapKey!);
        }
        else if (scanner.Token == JsonToken.Open || (scanner.Token == JsonToken.FlatArray && _file.IsPlain))
        {
            throw _input.At($"line {scanner.Line}").Error(
                $"the field {Excerpt.Of(field.Path.Name)} must be text or a number to serve as an id, a label or an index.");
        }
        else
        {
            string text = TextInput.Decode(scanner.Value, _input.Notes);
            field.Values.AddRange(scanner.Token == JsonToken.FlatArray ? text.Split(',', StringSplitOptions.TrimEntries) : [text]);
        }
    }

    /// <summary>Ends a value at a level, or with -1 the file.</summary>
    private bool Close(int level, long line)
    {
        long start = level < 0 ? 0 : _starts[level];
        if (level >= 0 && Count == start && (level > 0 || _file.Survey.HasManyTops || _file.IsPlain))
        {
            Add(line, _failure ?? (!_file.IsPlain ? "" : throw _input.At($"line {line}").Error(
                $"the field {Excerpt.Of(_vectorPath.Name)} is missing. Write null for no vector."))).Fill(T.NaN);
        }

        int first = (int)Math.Max(0, start - _released);
        if (level == _orderedAt)
        {
            Order(first, alreadyReleased: Math.Max(0, _released - start));
        }

        foreach (var field in _fields)
        {
            if (field.Level == level)
            {
                Assign(field, first, line);
            }
        }

        // While the indices count up from 0, no later row can belong before these.
        return level <= _completeAt && (level <= _orderedAt || _orderedAt is not int list
            || (_waiting is [var only] && only.Index == _released - (list < 0 ? 0 : _starts[list])));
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
    }

    // Indices that repeat, as those of several replies in one list do, give no order.
    private void Order(int first, long alreadyReleased)
    {
        var rows = _waiting[first..];
        if (rows.Count == 0 || !rows.TrueForAll(row => row.Index >= alreadyReleased)
            || rows.DistinctBy(row => row.Index).Count() < rows.Count)
        {
            return;
        }

        _waiting.Sort(first, rows.Count, Comparer<JsonRow>.Create((one, other) => one.Index!.Value.CompareTo(other.Index!.Value)));
        if (!rows.SequenceEqual(_waiting.Skip(first)))
        {
            Action<Phrase> tell = _file.IsPlain ? text => _input.Notes.Warn("reordered", text) : _input.Notes.Guess;
            tell("the records are put in the order of their index");
        }

        if (!_file.IsPlain && _waiting[^1].Index - (alreadyReleased > 0 ? 0 : Math.Min(_waiting[first].Index!.Value, 1)) >= alreadyReleased
            + rows.Count)
        {
            _input.Notes.Warn("index-gaps", "the index of the records skips numbers, so some vectors may be absent");
        }
    }

    /// <summary>An id, a label or an index, with the values that it has had since its level last ended.</summary>
    private sealed record Field(JsonPath Path, int Level, Action<JsonRow, string> Set)
    {
        public List<string> Values { get; } = [];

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

    public double? Index { get; set; }
}
