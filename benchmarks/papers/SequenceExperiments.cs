using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;

namespace Lowdim.Papers;

/// <summary>Classification of sequences by a hidden Markov model for each class.</summary>
internal static class SequenceExperiments
{
    private const int Joints = 20;

    private static readonly HmmOptions[] Candidates =
    [
        .. from states in new[] { 3, 5, 8 }
           from covariance in new[] { CovarianceKind.Diagonal, CovarianceKind.Tied }
           select new HmmOptions(states) { Covariance = covariance, Topology = HmmTopology.LeftRight },
    ];

    public static void OnVowels()
    {
        var split = new Split(LoadVowels("train"), LoadVowels("test"));
        var options = Choose(Split.Of(split.Training, row => Number(split.Training.Ids![row]) % 3 == 0), dimensions: 12);
        Table.Start("Japanese Vowels", "test accuracy");
        Table.Row("the chosen settings", $"{Accuracy(split, options) * 100:F2}%");
        Table.Row("3 states and the defaults, 5 seeds", OverSeeds(split, new(states: 3), seeds: 5));
    }

    public static void OnActions()
    {
        static int Subject(RowBlock<float> frames, int row) => Number(frames.Ids![row][5..7]);
        var all = LoadActions();
        var split = Split.Of(all, row => Subject(all, row) % 2 == 0);
        var options = Choose(Split.Of(split.Training, row => Subject(split.Training, row) > 5), dimensions: 20);
        Table.Start("k", "test accuracy on MSR Action3D, 3 seeds", "with no kind");
        foreach (int k in new[] { 5, 10, 20, 30, 45, 60 })
        {
            string With(ProjectionKind? kind) => OverSeeds(split, options with { Dimensions = k, Kind = kind }, seeds: 3);
            Table.Row($"{k}", With(ProjectionKind.Hadamard), With(null));
        }
    }

    private static HmmOptions Choose(Split withinTraining, int dimensions)
    {
        var best = Candidates.MaxBy(
            options => Accuracy(withinTraining, options with { Dimensions = dimensions, Kind = ProjectionKind.Hadamard }))!;
        Console.WriteLine(
            $"Held-out training sequences chose {best.States} states from left to right, with {best.Covariance} covariance.\n");
        return best;
    }

    private static string OverSeeds(Split split, HmmOptions options, int seeds) =>
        Split.Percent(Enumerable.Range(0, seeds).Select(seed => Accuracy(split, options with { Seed = (ulong)seed })));

    private static double Accuracy(Split split, HmmOptions options) =>
        split.Score(rows => HiddenMarkovModel.Fit<float>(rows, options)).Accuracy!.Value;

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static RowBlock<float> LoadVowels(string part)
    {
        var frames = Data.Load(Data.Find($"japanese-vowels/ae.{part}"), new() { BlankLinesPartSequences = true });
        string[] speakers =
        [
            .. File.ReadAllText(Data.Find($"japanese-vowels/size_ae.{part}")).Split(' ')
                .SelectMany((count, speaker) => Enumerable.Repeat($"{speaker + 1}", Number(count))),
        ];
        return frames with { Labels = [.. frames.Ids!.Select(id => speakers[Number(id) - 1])] };
    }

    // A frame is how far each joint has moved since the first, which leaves out where the person stands and how tall they are.
    private static RowBlock<float> LoadActions()
    {
        var (values, ids) = (new List<float>(), new List<string>());
        using var archive = new TarReader(
            new GZipStream(File.OpenRead(Data.Find("msr-action3d/MSRAction3DSkeletonReal3D.tar.gz")), CompressionMode.Decompress));
        while (archive.GetNextEntry() is { } entry)
        {
            string[] words = new StreamReader(entry.DataStream ?? Stream.Null).ReadToEnd()
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

            // Each joint has x, y, z and a confidence. The tracker wrote zeros where it lost the person.
            float[][] frames =
            [
                .. words.Where((_, i) => i % 4 < 3).Select(word => float.Parse(word, CultureInfo.InvariantCulture))
                    .Chunk(3 * Joints).Where(frame => frame.Any(value => value != 0)),
            ];
            values.AddRange(frames.SelectMany(frame => frame.Zip(frames[0], (now, first) => now - first)));
            ids.AddRange(frames.Select(_ => Path.GetFileName(entry.Name)));
        }

        return new(new DenseMatrix<float>(ids.Count, 3 * Joints, values.ToArray())) { Ids = ids, Labels = ids.ConvertAll(id => id[..3]) };
    }
}
