using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet.Tests;

public sealed class SavedPipelineTests
{
    private const string FolderVariable = "LOWDIM_TEST_PIPELINE_FOLDER";

    private static readonly DenseMatrix<float> Rows = Samples.Of<float>(12, 10, (row, column) =>
        ((row * row) + (3 * row * column) + column) % 7);

    [Fact]
    public async Task APipelineLoadsInAnotherProcess()
    {
        // The other process is this test again, with the variable set.
        if (Environment.GetEnvironmentVariable(FolderVariable) is { } given)
        {
            File.WriteAllLines(Path.Combine(given, "output.csv"), Lines(Apply(Path.Combine(given, "pipeline.zip"))));
            return;
        }

        using var folder = new TempFolder();
        var ml = new MLContext();
        var fitted = Pipeline(ml).Fit(ml.View(Rows));
        ml.Model.Save(fitted, ml.View(Rows).Schema, folder["pipeline.zip"]);
        Assert.Equal(["pipeline.zip"], folder.FileNames);

        string[] arguments = [typeof(SavedPipelineTests).Assembly.Location, "-method", $"*.{nameof(APipelineLoadsInAnotherProcess)}"];
        using var other = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            Environment = { [FolderVariable] = folder.Root },
            RedirectStandardOutput = true,
        })!;
        string log = await other.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await other.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.True(other.ExitCode == 0, log);
        Assert.Equal(Lines(fitted.Transform(ml.View(Rows)).Matrix("Out")), File.ReadAllLines(folder["output.csv"]));
    }

    // Version 0.1.0 saved Pipeline, and the library's own results beside it. Every later version must agree: do not make them again.
    [Fact]
    public void ThePipelineOfTheFirstReleaseStillOpens()
    {
        string folder = Path.Combine(AppContext.BaseDirectory, "Fixtures");
        double[] expected = [.. File.ReadLines(Path.Combine(folder, "pipeline-0.1.0.csv"))
            .SelectMany(line => line.Split(',')).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Samples.AssertClose(new DenseMatrix<double>(Rows.Rows, 21, expected), Apply(Path.Combine(folder, "pipeline-0.1.0.zip")), 1e-5);
    }

    private static EstimatorChain<ColumnConcatenatingTransformer> Pipeline(MLContext ml) =>
        ml.Transforms.LowdimProjection("Scores", "Features", 7, ProjectionKind.Gaussian, seed: 1)
            .Append(ml.Transforms.LowdimPca("Scores", "Scores", new() { Components = 3 }))
            .Append(ml.Transforms.LowdimFourierFeatures("Lifted", "Scores", 18, gamma: 0.05))
            .Append(ml.Transforms.Concatenate("Out", "Scores", "Lifted"));

    private static DenseMatrix<float> Apply(string path)
    {
        var ml = new MLContext();
        return ml.Model.Load(path, out _).Transform(ml.View(Rows)).Matrix("Out");
    }

    private static IEnumerable<string> Lines(DenseMatrix<float> rows) => Enumerable.Range(0, rows.Rows)
        .Select(row => string.Join(',', rows.Row(row).ToArray().Select(value => value.ToString(CultureInfo.InvariantCulture))));
}
