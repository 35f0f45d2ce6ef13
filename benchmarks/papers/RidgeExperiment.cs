using System.Diagnostics;
using System.Globalization;
using Lowdim.Formats;

namespace Lowdim.Papers;

/// <summary>Rahimi and Recht (2007): ridge regression on random Fourier features.</summary>
internal static class RidgeExperiment
{
    private const int Seeds = 5;

    public static void Run()
    {
        Console.WriteLine($"Test error, the mean and range of {Seeds} seeds. Held-out training rows chose gamma and lambda, at seed 0.\n");
        Table.Start("data", "D", "gamma", "lambda", "Lowdim", "with paired features", "scikit-learn");
        Row("Adult", 500, new(Data.Load(Data.Find("adult/a9a.gz")), Data.Load(Data.Find("adult/a9a.t.gz"), new() { Width = 123 })));
        Row("CPU", 300, Split.Of(Load("cpu-act/cpu_act.arff.gz"), row => row >= 6500).Scaled(Scaling.Log1p, Scaling.Standard));
        Row("Census", 500, Split.Of(Load("census-house/house_8L.arff.gz"), row => row >= 18_000).Scaled(Scaling.Log1p, Scaling.Standard));
        Row("ProjectionForest Cover", 1000, Split.Of(Load("covtype/train.csv.gz"), row => row % 5 == 0).Scaled(Scaling.Standard));
    }

    private static RowBlock<float> Load(string name) => Data.Load(Data.Find(name), new() { Label = "last" });

    private static void Row(string name, int features, Split split)
    {
        var chosen = RidgeModel.Fit<float>(split.Training.AsSource(), new() { Features = features });
        var options = new RidgeOptions { Features = features, Gamma = chosen.Features.Gamma, Lambda = chosen.Lambda };
        string Errors(bool paired) => Split.Percent(Enumerable.Range(0, Seeds)
            .Select(seed =>
                split.Score(rows => RidgeModel.Fit<float>(rows, options with { Paired = paired, Seed = (ulong)seed })))
            .Select(score => score.RelativeError ?? (1 - score.Accuracy!.Value)));
        Table.Row(name, $"{features}", $"{options.Gamma:G3}", $"{options.Lambda:G3}", Errors(paired: false), Errors(paired: true),
            PeerErrors(split, chosen));
    }

    private static string PeerErrors(Split split, RidgeModel chosen)
    {
        string python = Environment.GetEnvironmentVariable("LOWDIM_PYTHON") ?? "/usr/bin/python3";
        if (!File.Exists(python))
        {
            return "no Python";
        }

        var folder = Directory.CreateTempSubdirectory("lowdim-");
        try
        {
            string[] arguments =
            [
                Path.Combine(AppContext.BaseDirectory, "scikit_ridge.py"),
                Save(folder, "training", split.Training), Save(folder, "test", split.Test),
                chosen.Classes is null ? "regress" : "classify",
                $"{chosen.Dimensions}", $"{chosen.Features.Gamma}", $"{chosen.Lambda}", $"{Seeds}",
            ];
            using var peer = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true })!;
            string[] errors = peer.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
            peer.WaitForExit();
            return peer.ExitCode == 0
                ? Split.Percent(errors.Select(error => double.Parse(error, CultureInfo.InvariantCulture)))
                : "did not run";
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Save(DirectoryInfo folder, string name, RowBlock<float> rows)
    {
        using var writer =
            DataWriter.Create<float>(Path.Combine(folder.FullName, name + ".csv"), new(rows.Values.Columns) { LabelName = "label" });
        writer.Write(rows);
        writer.Commit();
        return writer.Name;
    }
}
