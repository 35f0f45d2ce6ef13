using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cluster;

/// <summary>
/// One shard of a job. Its result depends on the job alone and appears in one step, so doing it twice, or on two workers at
/// once, does no harm.
/// </summary>
internal static class ShardWork
{
    public static ShardStatus Run(Job job, int index, RootFolder root, RunOptions run)
    {
        string sums = root.Require(Job.ResultOf(job.Location, index));
        if (File.Exists(sums))
        {
            return new(ShardState.FoundDone);
        }

        Array.ForEach(job.Inputs, root.RequireInput);
        using var input = DataFile.Open(job.Inputs, job.Reading);
        if (input.Fingerprint.Content != job.InputPrint)
        {
            throw new LowdimException($"{input.Name} is not the same here as on the client. It has changed, or the storage is not shared.");
        }

        var (shard, rows) = (new Shard(index, job.Shards), job.Preparation.Apply(input));
        bool worked = (job.Pass, job.UseDouble) switch
        {
            (WorkerPass.Apply or WorkerPass.Encode, true) => Apply<double>(job, shard, input, rows, root, run),
            (WorkerPass.Apply or WorkerPass.Encode, false) => Apply<float>(job, shard, input, rows, root, run),
            (_, true) => Sum<double>(job, shard, input, rows, sums, run),
            (_, false) => Sum<float>(job, shard, input, rows, sums, run),
        };
        string[] missing = rows.MissingValues > 0 && job.Preparation.Missing != MissingPolicy.Keep
            ? [$"it has missing values, which were treated as --missing {PreparationNames.Missing[(int)job.Preparation.Missing]} says"]
            : [];
        return new(worked ? ShardState.Done : ShardState.FoundDone, 1, [.. input.Warnings, .. missing]);
    }

    /// <summary>The extension of the parts: that of codes, or the plainest format that holds the input's ids and labels.</summary>
    public static string ExtensionFor(WorkerPass pass, DataFile input) =>
        pass == WorkerPass.Encode ? CompressedFormat.Extension : (input.IdName ?? input.LabelName) is null ? ".npy" : ".arrow";

    private static bool Apply<T>(Job job, Shard shard, DataFile input, RowSource rows, RootFolder root, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string path = root.Require(Job.ResultOf(job.Location, shard.Index, ExtensionFor(job.Pass, input)));
        root.Require(path + PartManifest.Extension);
        var part = new PartFile<T>(path, new(job.Transform!, job.Preparation), input, shard);
        if (part.FindFinishedRows(run) is not null)
        {
            return false;
        }

        input.SelectShard(shard, run.Silent);
        if (job.Pass == WorkerPass.Encode)
        {
            part.Finish(CompressionPlan.For<T>(rows, (Quantizer)job.Transform!).Write(path, run), run);
            return true;
        }

        var result = job.Transform!.Apply(rows);
        using var writer = DataWriter.Create<T>(
            path, new(result.Columns) { Rows = result.Rows, IdName = input.IdName, LabelName = input.LabelName });
        foreach (var block in result.Read<T>(int.MaxValue, run))
        {
            writer.Write(block, run);
        }

        writer.Commit();
        part.Finish(writer, run);
        return true;
    }

    private static bool Sum<T>(Job job, Shard shard, DataFile input, PreparedSource rows, string path, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        input.SelectShard(shard, run.Silent);
        var (result, labels) = (new ModelWriter("sums"), new TrainingLabels(MissingLabels.Of(rows)));
        var kept = LabelledRows.AreMeantBy(job.Details) ? labels.Select(rows) : rows;
        switch (job.Pass)
        {
            case WorkerPass.Count: RemoteRows.WriteCount(kept, result, run); break;
            case WorkerPass.Pick: RemoteRows.WritePicked<T>(kept, shard.Index, job.Details, result, run); break;
            case WorkerPass.Moments: ColumnMoments.Sum(rows, run).Write(result); break;
            case WorkerPass.Frequencies: InverseFrequencies.Of(rows, run).Write(result); break;
            case WorkerPass.Products: RemoteRows.Write(CrossProducts.Of<T>(rows, run), result); break;
            case WorkerPass.Labels: LabelScan.WriteShard<T>(kept, labels, result, run); break;
            default:
                RemoteRows.Write(NormalEquations.Sum<T>(job.Transform!.Apply(kept), new(ClassList.Read(job.Details)), run), result);
                break;
        }

        result.Save(path);
        return true;
    }
}
