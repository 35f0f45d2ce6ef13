using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet;

/// <summary>A column of vectors as rows to fit on. Each pass opens a cursor, so nothing is held.</summary>
internal sealed class ColumnSource : RowSource
{
    private const int SampleRows = 256;

    // A block of sparse rows ends early if its rows turn out to be long.
    private const int MaxSparseEntries = 1 << 22;

    private readonly IDataView _data;
    private readonly DataViewSchema.Column _column;

    public ColumnSource(IDataView data, DataViewSchema.Column column, int size)
    {
        (_data, _column, Columns) = (data, column, size);

        // ML.NET chooses the form row by row, and a source has one form.
        long[] stored = [.. Vectors().Take(SampleRows).Select(vector => (long)vector.GetValues().Length)];
        IsSparse = stored.Length > 0
            ? 2 * stored.Sum() <= (long)stored.Length * size
            : throw new LowdimException($"The data has no rows, and the Lowdim step learns from those of the column '{column.Name}'.");
    }

    public override int Columns { get; }

    public override long? Rows => _data.GetRowCount();

    public override bool IsSparse { get; }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        var rows = new RowBuffer<T>();
        rows.Start(Columns, IsSparse);
        foreach (var vector in Vectors())
        {
            rows.Add(vector);
            if (rows.Rows == blockRows || (IsSparse && rows.Entries >= MaxSparseEntries))
            {
                yield return new(rows.ToMatrix());
                rows.Start(Columns, IsSparse);
            }
        }

        if (rows.Rows > 0)
        {
            yield return new(rows.ToMatrix());
        }
    }

    private IEnumerable<VBuffer<float>> Vectors()
    {
        using var cursor = _data.GetRowCursor([_column]);
        var get = cursor.GetGetter<VBuffer<float>>(_column);
        VBuffer<float> vector = default;
        while (cursor.MoveNext())
        {
            get(ref vector);
            VectorColumn.RequireSize(_column.Name, vector.Length, Columns);
            VectorColumn.RequireFinite(_column.Name, vector, cursor.Position);
            yield return vector;
        }
    }
}
