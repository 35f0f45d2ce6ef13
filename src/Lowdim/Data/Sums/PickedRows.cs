using System.Numerics;

namespace Lowdim;

/// <summary>The rows with some rising numbers. Reading stops after the last of them.</summary>
/// <param name="shape">Rows of the same width and form.</param>
/// <param name="numbers">The numbers, from 0.</param>
/// <param name="shardRows">The number of rows in each shard, if the rows are picked from shards.</param>
internal sealed class PickedRows<TValue>(RowSource shape, IReadOnlyList<long> numbers, long[]? shardRows = null) : IBlockSum
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    private RowBlock<TValue>? _sought;

    public string Name => "Pick";

    public RowBlock<TValue> Rows => _sought ?? Picked.ToBlock();

    private RowCollector<TValue> Picked => field ??= new(shape.Columns, shape.IsSparse, numbers.Count);

    /// <summary>Starts on one shard's share of what <see cref="Describe"/> wrote.</summary>
    public static PickedRows<TValue> For(RowSource shard, int index, ModelReader job)
    {
        long[] counts = job.ReadArray<long>("shard_rows");
        long start = counts.Take(index).Sum();
        return new(shard, [.. job.ReadArray<long>("numbers").Select(number => number - start).Where(at => at >= 0 && at < counts[index])]);
    }

    public void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long first = 0;
        _sought = rows.SeekRows<TValue>(numbers, run);
        foreach (var block in _sought is null ? rows.Read<TValue>(rows.BlockRows, run) : [])
        {
            while (Picked.Rows < numbers.Count && numbers[Picked.Rows] < first + block.Rows)
            {
                Picked.Add(block, (int)(numbers[Picked.Rows] - first), 1);
            }

            first += block.Rows;
            if (Picked.Rows == numbers.Count)
            {
                break;
            }
        }
    }

    public void Describe(ModelWriter job)
    {
        job.AddArray<long>("shard_rows", shardRows);
        job.AddArray<long>("numbers", numbers.ToArray());
    }

    public void Write(ModelWriter part)
    {
        var (rows, entries) = (Rows, 0);
        part.AddArray<TValue>("values", rows.Values.Stored().ToArray());
        part.AddArray<int>("ends", Enumerable.Range(0, rows.Rows).Select(row => entries += rows.Values.Stored(row).Length).ToArray());
        part.AddArray("indices", (rows.Values as SparseMatrix<TValue>)?.Indices ?? default);
        part.AddStrings("ids", rows.Ids ?? []);
        part.AddStrings("labels", rows.Labels ?? []);
    }

    public void Merge(ModelReader part)
    {
        var (ends, stored) = (part.ReadArray<int>("ends"), part.ReadArray<TValue>("values"));
        RowMatrix<TValue> values = shape.IsSparse
            ? new SparseMatrix<TValue>(shape.Columns, (int[])[0, .. ends], part.ReadArray<int>("indices"), stored)
            : new DenseMatrix<TValue>(ends.Length, shape.Columns, stored);
        string[]? Texts(string name) => part.ReadStrings(name) is [_, ..] texts ? texts : null;
        Picked.Add(new(values) { Ids = Texts("ids"), Labels = Texts("labels") }, 0, ends.Length);
    }
}
