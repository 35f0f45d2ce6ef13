using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// Gathers rows into batches for Parquet and Arrow. Batches have a fixed size, so the bytes do not depend on the blocks. The
/// fields are the id, the label, and then a field for each named column or else one list with all of a row.
/// </summary>
internal abstract class RecordWriter<T> : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected const string VectorName = "vector";
    private const int BatchValues = 1 << 22;

    private readonly RowCollector<T> _batch;
    private readonly int _batchRows;

    protected RecordWriter(string path, WriteOptions options)
    {
        TextNames = [.. new[] { options.IdName, options.LabelName }.OfType<string>()];
        if (TextNames.Concat(options.ColumnNames ?? [VectorName]).CountBy(name => name)
            .FirstOrDefault(name => name.Value > 1 || name.Key.Length == 0) is { Value: > 0 } bad)
        {
            throw Place.Of(path).Error($"every column needs a name of its own, but {bad.Value} "
                + $"{(bad.Value == 1 ? "is" : "are")} named '{Excerpt.Of(bad.Key)}'. Rename them, or write .csv.");
        }

        // Every field costs some bytes in every batch, so many fields need longer batches.
        _batchRows = Math.Clamp(BatchValues * (options.ColumnNames is null ? 1 : 4) / options.Columns, 1, 1 << 16);
        _batch = new(options.Columns, sparse: false);
    }

    /// <summary>The names of the id and label fields that there are.</summary>
    protected string[] TextNames { get; }

    public sealed override void Write(RowBlock<T> block, RunOptions run)
    {
        for (int first = 0, count; first < block.Values.Rows; first += count)
        {
            count = Math.Min(_batchRows - _batch.Rows, block.Values.Rows - first);
            _batch.Add(block, first, count);
            if (_batch.Rows == _batchRows)
            {
                Flush();
            }
        }
    }

    public sealed override void Finish(long rows)
    {
        if (_batch.Rows > 0)
        {
            Flush();
        }

        WriteEnd();
    }

    protected static T[] ColumnOf(DenseMatrix<T> values, int column)
    {
        var all = values.Values.Span;
        var copy = new T[values.Rows];
        for (int row = 0; row < copy.Length; row++)
        {
            copy[row] = all[(row * values.Columns) + column];
        }

        return copy;
    }

    /// <summary>Writes some rows. <paramref name="texts"/> holds a list for each of <see cref="TextNames"/>.</summary>
    protected abstract void WriteBatch(IReadOnlyList<string>[] texts, DenseMatrix<T> values);

    protected abstract void WriteEnd();

    private void Flush()
    {
        var block = _batch.ToBlock();
        WriteBatch([.. new[] { block.Ids, block.Labels }.OfType<IReadOnlyList<string>>()], block.Values.ToDense());
        _batch.Clear();
    }
}
