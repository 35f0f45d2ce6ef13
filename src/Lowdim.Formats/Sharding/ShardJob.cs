using System.Numerics;

namespace Lowdim.Formats;

/// <summary>
/// What a <see cref="ShardExecutor"/> asks of each shard. A result depends on the job alone and appears in one step, so making it
/// twice, or in two places at once, does no harm.
/// </summary>
/// <param name="pass">The name of a sum, or <see cref="Rows"/> or <see cref="Codes"/>.</param>
/// <param name="details">What the stages and the sum wrote of themselves.</param>
internal sealed class ShardJob(string pass, ModelReader details)
{
    public const string Rows = "Apply";
    public const string Codes = "Encode";

    private readonly Transform? _transform = details.HasArray(Transform.EmbeddedName)
        ? Model.Load(new MemoryStream(details.ReadArray<byte>(Transform.EmbeddedName))).Transform
        : null;

    public Preparation Preparation { get; } = Preparation.Read(details);

    /// <summary>The ending of a result's name. Rows get the plainest format that holds their ids and labels.</summary>
    public static string ExtensionFor(string pass, DataFile input) => pass switch
    {
        Codes => CompressedFormat.Extension,
        Rows => (input.IdName ?? input.LabelName) is null ? ".npy" : ".arrow",
        _ => ".sums",
    };

    /// <summary>Writes a shard's result. It returns the prepared rows, or null if the result was there already.</summary>
    public PreparedSource? Run<T>(DataFile input, Shard shard, string path, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var part = pass is Rows or Codes ? new PartFile<T>(path, new(_transform!, Preparation), input, shard) : null;
        if (part is null ? File.Exists(path) : part.FindFinishedRows(run) is not null)
        {
            return null;
        }

        var prepared = Preparation.Apply(input);
        input.SelectShard(shard, run.Silent);
        var labels = new TrainingLabels(MissingLabels.Of(prepared));
        var kept = LabelledRows.AreMeantBy(details) ? labels.Select(prepared) : prepared;
        var rows = _transform?.Apply(kept) ?? kept;
        if (part is null)
        {
            var sums = new ModelWriter("sums");
            rows.Sum<T, IBlockSum>(Start<T>(rows, shard, labels), run).Write(sums);
            sums.Save(path);
        }
        else if (pass == Codes)
        {
            part.Finish(CompressionPlan.For<T>(prepared, (Quantizer)_transform!).Write(path, run), run);
        }
        else
        {
            WriteRows(rows, path, part, run);
        }

        return prepared;
    }

    private static void WriteRows<T>(RowSource rows, string path, PartFile<T> part, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var options = new WriteOptions(rows.Columns) { Rows = rows.Rows, IdName = rows.Schema.IdName, LabelName = rows.Schema.LabelName };
        using var writer = DataWriter.Create<T>(path, options);
        foreach (var block in rows.Read<T>(int.MaxValue, run))
        {
            writer.Write(block, run);
        }

        writer.Commit();
        part.Finish(writer, run);
    }

    private IBlockSum Start<T>(RowSource rows, Shard shard, TrainingLabels labels)
        where T : unmanaged, IFloatingPointIeee754<T> => pass switch
        {
            "Count" => new ShardRows(),
            "Pick" => PickedRows<T>.For(rows, shard.Index, details),
            "Moments" => new ColumnMoments(rows.Columns),
            "Frequencies" => new InverseFrequencies.DocumentCounts(rows.Schema),
            "Products" => new GramMatrix(rows.Columns),
            "Labels" => new LabelScan(labels),
            "Equations" => new NormalEquations.ExampleProducts(rows.Columns, new(ClassList.Read(details))),
            _ => throw new NotSupportedException($"Shards cannot sum {pass}."),
        };
}
