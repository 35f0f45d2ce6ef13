namespace Lowdim.Formats;

/// <summary>
/// Documents in fields of JSON records, which may be lines or items of an array. A field that is absent or null is empty.
/// </summary>
internal sealed class JsonDocuments : RecordDocuments
{
    private readonly JsonSurvey _survey;
    private readonly JsonPath[] _paths;
    private readonly JsonPath _records;

    public JsonDocuments(InputFile input, ReadRequest request, IReadOnlyList<string> textFields)
        : base(input, request)
    {
        _survey = new(input, Options, "it is not one JSON object or array. Correct it, or copy the file again.", (_, isUsual) => isUsual);

        // Fields within fields count only if they are named, so that they shift no position.
        string?[] asked = [.. textFields, Options.Id, Options.Label];
        var leaves = _survey.Top.All.FindAll(path => path.Kind is ColumnKind.Text or ColumnKind.Number);
        var found = leaves.FindAll(path => textFields.Any(field => JsonColumns.Means(field, path)));
        _records = (found.MinBy(path => path.Route.Length) ?? leaves.MinBy(path => path.Levels().Length))?.Level ?? _survey.Top;
        string NameOf(JsonPath path) => path == _records ? path.Key : path.Route[(_records.Route.Length + 1)..];
        _paths = [.. leaves.Where(path => path.Level == _records
            && (path == _records || path.Parent == _records || asked.Contains(NameOf(path)) || asked.Contains(path.Name)))];
        Resolve(textFields, new(_paths.Length, Array.ConvertAll(_paths, path => asked.Contains(path.Name) ? path.Name : NameOf(path))));
    }

    public override bool TrySeek(Shard shard) => _survey.IsLines && LineWindow.TrySeek(Input, Options, shard);

    protected override IEnumerable<long> ReadRecords(RunOptions run)
    {
        using var scanner = _survey.Scan(run);
        byte[]?[] values = new byte[_paths.Length][];
        for (long line = 0; scanner.MoveNext();)
        {
            line = scanner.Path == _records && scanner.IsStart ? scanner.Line : line;
            if (scanner.Token is JsonToken.Text or JsonToken.Number or JsonToken.Truth
                && Array.IndexOf(_paths, scanner.Path) is >= 0 and int field)
            {
                values[field] = scanner.Value.ToArray();
            }

            if (scanner.Path == _records && scanner.IsEnd)
            {
                Fields.Clear();
                Array.ForEach(values, value => Fields.Add(value));
                Array.Clear(values);
                yield return line;
            }
        }
    }
}
