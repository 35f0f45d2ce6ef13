using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Makes rows of a file that stores batches of rows field by field, as Parquet and Arrow do.</summary>
internal abstract class RecordReader(InputFile input, ReadOptions options) : FormatReader
{
    private int[] _numbers = [];
    private Dictionary<int, CategoryCodes> _categories = [];

    public sealed override FileColumns FileColumns => RecordField.Describe(Fields, options, IsIndex);

    protected InputFile Input => input;

    protected RecordField[] Fields { get; init; } = [];

    protected Func<string, bool>? IsIndex { get; init; }

    /// <summary>It reads up to the first vector, as only that tells their length.</summary>
    public sealed override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        (Schema, _categories, _numbers) = (schema, categories, schema.FeatureColumns());
        string[] types = [.. _numbers.Select(field => categories.ContainsKey(field) ? "float32" : Fields[field].StoredType).Distinct()];
        StoredType = types is [var only] ? only : types.Any(Schema.IsWide) ? "float64" : "float32";
        Columns = schema.Vector is int vector ? FirstVectorLength(vector) : Columns;
        return this;
    }

    public sealed override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var buffer = new BlockBuffer<T>();
        long done = 0;
        foreach (var batch in Batches(run))
        {
            var numbers = Array.ConvertAll(_numbers, field => NumbersOf(batch, field));
            var ids = Schema.Id is { } id ? ValuesOf(batch, id.Index) : null;
            var labels = Schema.Label is { } label ? ValuesOf(batch, label.Index) : null;
            for (int first = 0, count; first < batch.Rows; first += count, done += count)
            {
                count = Math.Min(blockRows, batch.Rows - first);
                var block = buffer.Dense(count, Columns);
                if (Schema.Vector is null)
                {
                    CopyColumns(numbers, first, block);
                }
                else
                {
                    CopyVectors(numbers[0], first, block, done);
                }

                yield return new(block) { Ids = TextsOf(ids, first, count), Labels = TextsOf(labels, first, count) };
            }
        }
    }

    /// <summary>The batches as they are stored, with null for each field that is not wanted.</summary>
    public IEnumerable<(int Rows, FieldValues?[] Columns)> ReadColumns(Func<int, bool> isWanted, RunOptions run) => Batches(run).Select(
        batch => (batch.Rows, Fields.Select((_, field) => isWanted(field) ? ValuesOf(batch, field) : null).ToArray()));

    public sealed override long CountRows(RunOptions run) => Rows ?? Batches(run).Sum(batch => (long)batch.Rows);

    public sealed override string PlaceOfColumn(int column) =>
        Schema.Vector is int vector ? $"value {column + 1} of {Excerpt.Of(Fields[vector].Name)}" : base.PlaceOfColumn(column);

    /// <summary>The batches from the first. Each is valid until the next.</summary>
    protected abstract IEnumerable<Batch> Batches(RunOptions run);

    private static string[]? TextsOf(FieldValues? values, int first, int count) =>
        values is null ? null : [.. Enumerable.Range(first, count).Select(values.TextAt)];

    private static void CopyColumns<T>(FieldValues[] columns, int first, DenseMatrix<T> block)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var column = new T[block.Rows];
        var values = block.Values.Span;
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i].CopyTo<T>(first, column);
            for (int row = 0; row < column.Length; row++)
            {
                values[(row * columns.Length) + i] = column[row];
            }
        }
    }

    // pandas writes a vector that is NaN as a list of one null.
    private static int LengthOf(FieldValues vectors, int row)
    {
        var (start, length) = vectors.Lists![row].GetOffsetAndLength(vectors.Count);
        return length == 1 && vectors.TextAt(start) is "" or "NaN" ? 0 : length;
    }

    private FieldValues NumbersOf(Batch batch, int field) => (ValuesOf(batch, field), _categories.GetValueOrDefault(field)) switch
    {
        (var values, { } codes) =>
            new NumberValues<float>([.. Enumerable.Range(0, batch.Rows).Select(row => codes.CodeOf(values.TextAt(row)))], nulls: null),
        (var values, _) => values,
    };

    private FieldValues ValuesOf(Batch batch, int field) =>
        batch.ValuesOf(field) is var values && (values.Lists?.Length ?? values.Count) == batch.Rows
            ? values
            : throw input.At($"{new NamedColumn(field, Fields[field].Name)}").Damaged(
                "it differs in length from its batch. The file is damaged.");

    private int FirstVectorLength(int field)
    {
        foreach (var vectors in Batches(RunOptions.Default).Select(batch => ValuesOf(batch, field)))
        {
            for (int row = 0; row < vectors.Lists!.Length; row++)
            {
                if (LengthOf(vectors, row) is > 0 and int length)
                {
                    return ArrayShape.AsMatrix(input, [1, length]).Columns;
                }
            }
        }

        throw input.At(Schema.Describe(field)).Error($"no row holds a vector. Leave it out with {Setting.Drop}, or use other data.");
    }

    private void CopyVectors<T>(FieldValues vectors, int first, DenseMatrix<T> block, long rowsBefore)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < block.Rows; row++)
        {
            int length = LengthOf(vectors, first + row);
            if (length == 0)
            {
                block.Row(row).Fill(T.NaN);
            }
            else if (length == Columns)
            {
                try
                {
                    vectors.CopyTo(vectors.Lists![first + row].Start.Value, block.Row(row));
                }
                catch (InvalidDataException error)
                {
                    throw input.At(PlaceOfRow(rowsBefore + row)).Damaged($"{error.Message}. Save the file again.", error);
                }
            }
            else
            {
                throw input.At(PlaceOfRow(rowsBefore + row)).Error(RecordField.UnevenLists(Fields[_numbers[0]].Name, length, Columns));
            }
        }
    }

    /// <summary>Some rows, whose fields are decoded when they are asked for.</summary>
    protected sealed record Batch(int Rows, Func<int, FieldValues> ValuesOf);
}
