using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace Lowdim.Formats;

/// <summary>Writes a Parquet file, a row group for each batch.</summary>
internal sealed class ParquetRecordWriter<T> : RecordWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ParquetWriter _file;
    private readonly DataField[] _leaves;

    public ParquetRecordWriter(Stream stream, string path, WriteOptions options)
        : base(path, options)
    {
        var numbers = options.ColumnNames?.Select(Field (name) => new DataField(name, typeof(T)))
            ?? [new ListField(VectorName, new DataField(ListField.ElementName, typeof(T)))];
        var schema = new ParquetSchema(TextNames.Select(Field (name) => new DataField(name, typeof(string))).Concat(numbers));
        _leaves = schema.DataFields;
        _file = LibraryCall.Wait(() => ParquetWriter.CreateAsync(schema, stream));
    }

    protected override void WriteBatch(IReadOnlyList<string>[] texts, DenseMatrix<T> values) => LibraryCall.Wait(async () =>
    {
        // Disposed only on success, as it would hide an error behind its own about missing columns.
        var group = _file.CreateRowGroup();
        for (int i = 0; i < _leaves.Length; i++)
        {
            await (i < texts.Length ? group.WriteAsync(_leaves[i], texts[i])
                : _leaves[i].MaxRepetitionLevel > 0 ? WriteVectors(group, _leaves[i], values)
                : group.WriteAsync<T>(_leaves[i], ColumnOf(values, i - texts.Length).AsMemory()));
        }

        group.Dispose();
    });

    // Disposing writes the footer, which must not follow a failure.
    protected override void WriteEnd() => LibraryCall.Wait(() => _file.DisposeAsync().AsTask());

    private static Task WriteVectors(ParquetRowGroupWriter group, DataField leaf, DenseMatrix<T> values)
    {
        int[] definitions = new int[values.Values.Length];
        int[] repetitions = new int[values.Values.Length];
        Array.Fill(definitions, leaf.MaxDefinitionLevel);
        Array.Fill(repetitions, 1);
        for (int row = 0; row < values.Rows; row++)
        {
            repetitions[row * values.Columns] = 0;
        }

        return group.WriteAllPartsAsync<T>(leaf, values.Values, definitions, repetitions, CancellationToken.None);
    }
}
