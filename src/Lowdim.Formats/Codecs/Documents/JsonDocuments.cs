using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>Documents in fields of JSON Lines. A field that is absent or null is empty.</summary>
internal sealed class JsonDocuments : RecordDocuments
{
    private const int RecordsForNames = 100;

    private readonly List<string> _names = [];

    public JsonDocuments(InputFile input, ReadRequest request, IReadOnlyList<string> textFields)
        : base(input, request)
    {
        WholeJson.Refuse(input, Options);
        using var lines = new LineReader(TextInput.Peek(input, Options), input);
        for (int i = 0; i < RecordsForNames && TryReadFilled(lines, input, out var line); i++)
        {
            _names.AddRange(Parse(lines, line).Where(field => field.Value is not null).Select(field => field.Key).Except(_names));
        }

        Resolve(textFields, new(_names.Count, _names));
    }

    public override bool TrySeek(Shard shard) => LineWindow.TrySeek(Input, Options, shard);

    protected override long? ReadRecord(LineReader lines)
    {
        if (!TryReadFilled(lines, Input, out var line))
        {
            return null;
        }

        var record = Parse(lines, line);
        Fields.Clear();
        _names.ForEach(name => Fields.Add(record.GetValueOrDefault(name)));
        return lines.LineNumber;
    }

    // Lists and objects are not text, and come out as null.
    private static Dictionary<string, byte[]?> Parse(LineReader lines, ReadOnlySpan<byte> line)
    {
        var fields = new Dictionary<string, byte[]?>();
        try
        {
            for (var record = new JsonRecord(line); record.MoveNext();)
            {
                fields[record.Name] = record.Kind is ColumnKind.Text or ColumnKind.Number ? record.Value.ToArray() : null;
            }
        }
        catch (JsonException)
        {
            throw lines.Error("it is not one JSON object. JSON Lines has a whole object on each line.");
        }

        return fields;
    }
}
