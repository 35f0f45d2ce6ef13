using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>Reads JSON Lines. The first record that has a vector decides the fields and the width.</summary>
internal sealed class JsonLinesReader : LineRowReader
{
    private const int MaxLinesSearched = 10_000;

    private readonly int[] _lengths;
    private string _vectorName = "";

    public JsonLinesReader(InputFile input, ReadRequest request)
        : base(input, request.Options)
    {
        WholeJson.Refuse(input, request.Options);
        using var lines = new LineReader(TextInput.Peek(input, request.Options), input);
        (var fields, _lengths) = FirstRecordWithVector(lines, request.Options);
        FileColumns = RecordField.Describe(fields, request.Options);
    }

    public override FileColumns FileColumns { get; }

    public override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        int chosen = schema.Vector ?? throw Input.Error($"{Setting.Drop} leaves no array of numbers.");
        (Schema, _vectorName) =
            (schema with { Columns = ArrayShape.AsMatrix(Input, [1, _lengths[chosen]]).Columns }, FileColumns.Names![chosen]);
        return this;
    }

    public override string PlaceOfColumn(int column) => $"value {column + 1} of {Excerpt.Of(_vectorName)}";

    protected override (string? Id, string? Label) ReadRow<T>(LineReader lines, ReadOnlySpan<byte> line, Span<T> row)
    {
        var (id, label, vectors) = ((string?)null, (string?)null, 0);
        try
        {
            for (var record = new JsonRecord(line); record.MoveNext();)
            {
                id = record.Name == Schema.Id?.Name ? TextOf(lines, record) : id;
                label = record.Name == Schema.Label?.Name ? TextOf(lines, record) : label;
                if (record.Name == _vectorName)
                {
                    vectors++;
                    ReadVector(lines, record, row);
                }
            }
        }
        catch (JsonException)
        {
            throw NotJson(lines);
        }

        return vectors == 1 ? (id, label) : throw lines.Error(
            $"the field {Excerpt.Of(_vectorName)} {(vectors == 0 ? "is missing. Write null for no vector" : "appears twice")}.");
    }

    private static LowdimException NotJson(LineReader lines) =>
        lines.Error("this is not one whole JSON object or array. Correct it, or save one record a line, as jq -c '.[]' does.");

    // pandas writes a vector that is NaN as a list of one null.
    private static bool IsAbsent(ReadOnlySpan<byte> items) => NumberText.IsMissing(items);

    private static (RecordField[] Fields, int[] Lengths) FieldsOf(ReadOnlySpan<byte> line)
    {
        List<RecordField> fields = [];
        List<int> lengths = [];
        for (var record = new JsonRecord(line); record.MoveNext();)
        {
            bool absent = record.Kind == ColumnKind.Vector && IsAbsent(record.Value);
            fields.Add(new(record.Name, absent ? ColumnKind.Other : record.Kind ?? ColumnKind.Text));
            lengths.Add(record.Value.Count((byte)',') + 1);
        }

        return ([.. fields], [.. lengths]);
    }

    private (RecordField[] Fields, int[] Lengths) FirstRecordWithVector(LineReader lines, ReadOptions options)
    {
        string? preferred = options.ArrayName ?? options.Model?[Convention.Array];
        (RecordField[] Fields, int[] Lengths)? first = null;
        while (lines.LineNumber < MaxLinesSearched && TryReadFilled(lines, out var line))
        {
            try
            {
                var record = FieldsOf(line);
                var vectors = Array.FindAll(record.Fields, field => field.Kind == ColumnKind.Vector);
                first ??= vectors.Length > 0 ? record : null;
                bool awaitsPreferred = !Array.Exists(vectors, field => field.Name == preferred)
                    && (options.ArrayName is not null || Array.Exists(record.Fields, field => field.Name == preferred));
                if (vectors.Length > 0 && !awaitsPreferred)
                {
                    return record;
                }
            }
            catch (JsonException)
            {
                throw NotJson(lines);
            }
        }

        return first ?? throw Input.Error(
            $"no field in the first {lines.LineNumber} lines is an array of unquoted numbers, as in {{\"v\": [1, 2]}}.");
    }

    private string TextOf(LineReader lines, scoped JsonRecord record) => record.Kind is ColumnKind.Vector or ColumnKind.Other
        ? throw lines.Error($"the field {Excerpt.Of(record.Name)} must be text or a number to serve as an id or a label.")
        : TextInput.Decode(record.Value, Input.Notes);

    private void ReadVector<T>(LineReader lines, scoped JsonRecord record, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (record.Kind is not (null or ColumnKind.Vector))
        {
            throw lines.Error($"the field {Excerpt.Of(_vectorName)} is not a flat array of numbers. Correct it, or write null.");
        }

        if (IsAbsent(record.Value))
        {
            row.Fill(T.NaN);
        }
        else if (record.Value.Count((byte)',') + 1 is int length && length != row.Length)
        {
            throw lines.Error(RecordField.UnevenLists(_vectorName, length, row.Length));
        }
        else
        {
            ReadItems(lines, record.Value, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadItems<T>(LineReader lines, ReadOnlySpan<byte> items, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0, start = 0; i < row.Length; i++)
        {
            start += start < items.Length && items[start] == ' ' ? 1 : 0;
            int end = DecimalParser.Parse(items, start, (byte)'.', out row[i]);
            if (end == start || (end < items.Length && items[end] != ','))
            {
                end = items[start..].IndexOf((byte)',') is >= 0 and int comma ? start + comma : items.Length;
                if (items[start..end].Trim(" \t"u8) is var item && !NumberText.TryParseCell(item, out row[i]))
                {
                    throw Input.At($"line {lines.LineNumber}, {PlaceOfColumn(i)}").Error($"{Excerpt.Quoted(item)} is not a number.");
                }
            }

            Merges.See(row[i], items[start..end], i, lines);
            start = end + 1;
        }
    }
}
