using System.Buffers;

namespace Lowdim.Formats;

/// <summary>Documents in some fields of a file's records, beside an id and a label.</summary>
internal abstract class RecordDocuments(InputFile input, ReadOptions options) : DocumentSource
{
    private const int Absent = -1;
    private const string ColumnsFact = "text_columns";

    private int[] _text = [];
    private int _id = Absent;
    private int _label = Absent;

    /// <summary>The names by which a position in the first of several files is found in the others, if they have any.</summary>
    public IReadOnlyList<string>? Names { get; private set; }

    protected InputFile Input => input;

    protected ReadOptions Options => options;

    protected int? LabelField => _label == Absent ? null : _label;

    /// <summary>Set where labels follow a decimal mark.</summary>
    protected DocumentLabels? Labels { get; init; }

    /// <summary>The fields of the record last read, as bytes.</summary>
    protected TextList.Builder Fields { get; } = new();

    public sealed override IEnumerable<DocumentTag> Read(TextList.Builder texts, RunOptions run)
    {
        using var lines = new LineReader(TextInput.Open(input, options, run), input);
        var joined = new ArrayBufferWriter<byte>();
        while (ReadRecord(lines) is long line)
        {
            var fields = Fields.ToList();
            joined.ResetWrittenCount();
            foreach (int field in _text)
            {
                joined.Write(fields.BytesOf(field));
                joined.Write("\n"u8);
            }

            string? TextOf(int field) => field == Absent ? null : FormulaGuard.Remove(TextInput.Decode(fields.BytesOf(field), input.Notes));
            Add(texts, joined.WrittenSpan[..^1], input.Notes);
            yield return new(line, TextOf(_id), Labels?.Plain(fields.BytesOf(_label), line) ?? TextOf(_label));
        }
    }

    /// <summary>Fills <see cref="Fields"/> with the next record of data, and returns its line, or null at the end.</summary>
    protected abstract long? ReadRecord(LineReader lines);

    protected bool Reads(int field) => field == _id || field == _label || _text.Contains(field);

    /// <summary>Follows the options, else a saved model, else the names "id" and "label".</summary>
    protected void Choose(IReadOnlyList<string> textFields, int count, IReadOnlyList<string>? names)
    {
        var finder = new ColumnFinder(input, count, names, options.First);
        Names = names;

        // A saved number stands for a place among so many columns, and says nothing of a file with more or fewer.
        bool IsStale(string saved) => ColumnFinder.IsPosition(saved) && options.SavedFact(ColumnsFact) != $"{count}";
        _text = options.TextFields.Count > 0 || !textFields.Any(IsStale) ? [.. textFields.Select(field => finder.Find(field, "--text"))]
            : count == 1 ? [0]
            : throw input.Error(
                $"it has {count} columns, and the model's file had {options.SavedFact(ColumnsFact)}. "
                + "Give --text with the column that holds the documents.");

        int Role(string? given, string role) => (given ?? options.SavedFact("text_" + role)) switch
        {
            "none" => Absent,
            _ when given is not null => finder.Find(given, "--" + role),
            { } saved when !IsStale(saved) && finder.TryFind(saved, "the model") is int place => place,
            _ => finder.Suggesting(role) ?? Absent,
        };
        (_id, _label) = (Role(options.Id, "id"), Role(options.Label, "label"));
        IdName = _id == Absent ? null : names?[_id] is [_, ..] id ? id : "id";
        LabelName = _label == Absent ? null : names?[_label] is [_, ..] label ? label : "label";
        Remember(count, names);
    }

    // By name where that is safe, as new files often lack the label or have their columns in another order.
    private void Remember(int count, IReadOnlyList<string>? names)
    {
        string Spell(int column) => column == Absent ? "none"
            : names?[column] is [_, ..] name and not "none" && !ColumnFinder.IsPosition(name) && !name.Contains('\n')
                && names.Count(other => other == name) == 1 ? name
            : $"{column + 1}";
        (Facts["text"], Facts[ColumnsFact]) = (string.Join('\n', _text.Select(Spell)), $"{count}");
        if (options.Id is not null)
        {
            Facts["text_id"] = Spell(_id);
        }

        if (options.Label is not null)
        {
            Facts["text_label"] = Spell(_label);
        }
    }
}
