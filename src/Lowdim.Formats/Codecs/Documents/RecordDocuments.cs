using System.Buffers;

namespace Lowdim.Formats;

/// <summary>Documents in some fields of a file's records, beside an id and a label.</summary>
internal abstract class RecordDocuments(InputFile input, ReadRequest request) : DocumentSource
{
    protected InputFile Input => input;

    protected ReadOptions Options => request.Options;

    /// <summary>Set where labels follow a decimal mark.</summary>
    protected LabelSpelling? Labels { get; init; }

    /// <summary>The fields of the record last read, as bytes.</summary>
    protected TextList.Builder Fields { get; } = new();

    public sealed override IEnumerable<DocumentTag> Read(TextList.Builder texts, RunOptions run)
    {
        var joined = new ArrayBufferWriter<byte>();
        foreach (long line in ReadRecords(run))
        {
            var fields = Fields.ToList();
            joined.ResetWrittenCount();
            foreach (int field in Schema.TextColumns)
            {
                joined.Write(fields.BytesOf(field));
                joined.Write("\n"u8);
            }

            string? TextOf(NamedColumn? field) =>
                field is null ? null : FormulaGuard.Remove(TextInput.Decode(fields.BytesOf(field.Index), input.Notes));
            Add(texts, joined.WrittenSpan[..^1], input.Notes);
            yield return new(line, TextOf(Schema.Id), Respell(fields, line) ?? TextOf(Schema.Label));
        }
    }

    /// <summary>Fills <see cref="Fields"/> with each record of data in turn, and gives its line.</summary>
    protected abstract IEnumerable<long> ReadRecords(RunOptions run);

    protected void Resolve(IReadOnlyList<string> textFields, FileColumns columns) =>
        Schema = new SchemaResolver(input, request, columns).ResolveDocuments(textFields);

    private string? Respell(TextList fields, long line)
    {
        var cell = Labels is null ? [] : CellNumbers.Trim(fields.BytesOf(Schema.Label!.Index));
        return Labels?.IsInDoubt(cell) == true
            ? throw input.At($"line {line}").Ambiguous($"the label {DecimalGuess.Question(cell)}")
            : Labels?.Plain(cell, out _);
    }
}
