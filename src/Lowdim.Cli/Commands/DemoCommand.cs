using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class DemoCommand : Subcommand
{
    public const string Job = "Write a sample to a temporary folder, then project it and compress it.";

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

        var words = invocation.WantsJson ? invocation.Terminal.Error : invocation.Terminal.Out;
        words.WriteLine($"Wrote a sample of {Rows} rows and {Columns} columns, in {Clusters} clusters.");
        var results = new List<JsonObject>();
        foreach (var (job, aim, output) in new[] { ("project", "columns", "reduced.npy"), ("compress", "bits", "small.lowdim") })
        {
            string[] command = [job, sample, "-o", Path.Combine(folder, output), "--eps", "0.2", "--certify"];
            words.WriteLine(
                $"\nFewer {aim}:\n\n  lowdim {string.Join(' ', command.Select(word => word.Contains(' ') ? $"\"{word}\"" : word))}\n");
            if (RunCommand(invocation, command, results) is not ExitCode.Done and int failure)
            {
                return failure;
            }
        }

        if (results is [var projected, var compressed])
        {
            invocation.Answer("", () => projected.With(("compress", compressed)));
        }

        return ExitCode.Done;
    }

    /// <summary>Runs a command with this one's shared flags. Its JSON is kept, since a run prints only one object.</summary>
    private int RunCommand(Invocation invocation, string[] command, List<JsonObject> results)
    {
        string[] threads = invocation.Get(Threads) is { } count ? [Threads.Name, count] : [];
        string[] switches = [.. new[] { Json, Quiet }.Where(flag => invocation.Get(flag)).Select(flag => flag.Name)];
        using var json = new MemoryStream();
        var terminal = invocation.WantsJson ? invocation.Terminal.WithOutput(json) : invocation.Terminal;
        int code = Application.Run([.. command, .. threads, .. switches], terminal, invocation.Interruption);
        if (json.Length > 0)
        {
            results.Add(JsonNode.Parse(json.ToArray())!.AsObject());
        }

        return code;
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
