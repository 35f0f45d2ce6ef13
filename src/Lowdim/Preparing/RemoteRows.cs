using System.Numerics;

namespace Lowdim;

/// <summary>Both ends of counting, picking and multiplying rows on workers: what a shard writes, and how the shards are joined.</summary>
internal sealed class RemoteRows(IRowWorkers workers, Preparation preparation, PreparedSource source, Action<ModelWriter>? note = null)
{
    private const string Section = "rows";

    private long[]? _counts;

    public IRowWorkers Workers => workers;

    public static void WriteCount(RowSource shard, ModelWriter result, RunOptions run) =>
        result.AddSection(Section, new() { ["count"] = shard.CountRows(run) });

    public static void WritePicked<T>(RowSource shard, int index, ModelReader job, ModelWriter result, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long[] starts = job.ReadArray<long>("shard_starts");
        var (start, end) = (starts[index], starts[index + 1]);
        long[] numbers =
            [.. job.ReadArray<long>("numbers").Where(number => number >= start && number < end).Select(number => number - start)];
        var picked = RowPicker.Pick<T>(shard, numbers, run);
        result.AddSection(Section, new() { ["count"] = picked.Values.Rows });
        result.AddArray<T>("values", picked.Values.Stored().ToArray());
        if (picked.Values is SparseMatrix<T> sparse)
        {
            int entries = 0;
            result.AddArray<int>(
                "ends", Enumerable.Range(0, sparse.Rows).Select(row => entries += sparse.RowIndices(row).Length).ToArray());
            result.AddArray("indices", sparse.Indices);
        }

        foreach (var (name, texts) in new[] { ("ids", picked.Ids), ("labels", picked.Labels) })
        {
            if (texts is not null)
            {
                result.AddStrings(name, texts);
            }
        }
    }

    public static void Write(CrossProducts products, ModelWriter result)
    {
        result.AddSection(Section, new() { ["count"] = products.Rows, ["rounding_step"] = products.RoundingStep });
        result.AddArray<double>("origin", products.Origin);
        result.AddArray<double>("sums", products.Sums);
        result.AddArray<double>("products", products.Upper.Values);
    }

    public IEnumerable<ModelReader> Sum<T>(WorkerPass pass, RunOptions? run, Action<ModelWriter>? describe = null)
        where T : unmanaged, IFloatingPointIeee754<T> => workers.Sum<T>(pass, preparation, note + describe, run ?? RunOptions.Default);

    /// <summary>The same with a note in each job, which tells the workers to keep only some of the rows.</summary>
    public RemoteRows With(Action<ModelWriter> selection) => new(workers, preparation, source, selection);

    public long Count(RunOptions? run) => CountsOfShards(run).Sum();

    public RowBlock<T> Pick<T>(IReadOnlyList<long> numbers, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long total = 0;
        long[] starts = [0, .. CountsOfShards(run).Select(count => total += count)];
        var all = new RowCollector<T>(source.Columns, source.IsSparse, numbers.Count);
        foreach (var part in Sum<T>(WorkerPass.Pick, run, job =>
        {
            job.AddArray<long>("shard_starts", starts);
            job.AddArray<long>("numbers", numbers.ToArray());
        }))
        {
            int rows = part.GetSection(Section).GetInt32("count");
            RowMatrix<T> values = source.IsSparse
                ? new SparseMatrix<T>(
                    source.Columns, (int[])[0, .. part.ReadArray<int>("ends")], part.ReadArray<int>("indices"), part.ReadArray<T>("values"))
                : new DenseMatrix<T>(rows, source.Columns, part.ReadArray<T>("values"));
            string[]? Texts(string name) => part.HasArray(name) ? part.ReadStrings(name, rows) : null;
            all.Add(new(values) { Ids = Texts("ids"), Labels = Texts("labels") }, 0, rows);
        }

        return all.ToBlock();
    }

    public CrossProducts SumProducts<T>(WorkerPass pass, int columns, RunOptions run, Action<ModelWriter>? describe = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (total, one) = (new CrossProducts(columns), new CrossProducts(columns));
        foreach (var part in Sum<T>(pass, run, describe))
        {
            var section = part.GetSection(Section);
            (one.Rows, one.RoundingStep) = (section.GetInt64("count"), section.GetDouble("rounding_step"));
            part.ReadArray<double>("origin", columns).CopyTo(one.Origin, 0);
            part.ReadArray<double>("sums", columns).CopyTo(one.Sums, 0);
            part.ReadArray<double>("products", (long)columns * columns).CopyTo(one.Upper.Values);
            total.Merge(one);
        }

        return total;
    }

    private long[] CountsOfShards(RunOptions? run) =>
        _counts ??= [.. Sum<double>(WorkerPass.Count, run).Select(part => part.GetSection(Section).GetInt64("count"))];
}
