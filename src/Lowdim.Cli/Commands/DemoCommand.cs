using System.Numerics.Tensors;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class DemoCommand : Subcommand
{
    public const string Job = "Write a sample to a temporary folder, and project it.";

    private const int Rows = 1000;
    private const int Columns = 4096;
    private const int Clusters = 10;

    public DemoCommand()
        : base("demo", Job, "lowdim demo") => AddSharedFlags();

    public override int Run(Invocation invocation)
    {
        string folder = Directory.CreateTempSubdirectory("lowdim-demo-").FullName;
        string sample = Path.Combine(folder, "sample.npy");
        using (var writer = DataWriter.Create<float>(sample, new(Columns) { Rows = Rows }))
        {
            invocation.Interruption.Guard(writer);
            writer.Write(new(MakeSample(invocation.Step("Writing"))));
            writer.Commit();
        }

        string[] command = ["project", sample, "-o", Path.Combine(folder, "reduced.npy"), "--eps", "0.2", "--certify"];
        (invocation.WantsJson ? invocation.Terminal.Error : invocation.Terminal.Out).WriteLine(
            $"Wrote a sample of {Rows} rows and {Columns} columns, in {Clusters} clusters. Running:\n\n"
            + $"  lowdim {string.Join(' ', command.Select(word => word.Contains(' ') ? $"\"{word}\"" : word))}\n");
        string[] threads = invocation.Get(Threads) is { } count ? [Threads.Name, count] : [];
        string[] switches = [.. new[] { Json, Quiet }.Where(flag => invocation.Get(flag)).Select(flag => flag.Name)];
        return Application.Run([.. command, .. threads, .. switches], invocation.Terminal, invocation.Interruption);
    }

    // The matrix of a Gaussian map is a handy table of normal numbers: its last rows serve as the centres.
    private static DenseMatrix<float> MakeSample(RunOptions run)
    {
        var normals = Projection.Create(ProjectionKind.Gaussian, Rows + Clusters, Columns, seed: 1).ToMatrix<float>(run);
        for (int row = 0; row < Rows; row++)
        {
            var values = normals.Row(row);
            TensorPrimitives.Add(values, normals.Row(Rows + (row % Clusters)), values);
        }

        return normals.Slice(0, Rows);
    }
}
