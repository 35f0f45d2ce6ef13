using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace Lowdim.Papers;

/// <summary>Dasgupta (2000): mixtures of Gaussians after random projection.</summary>
internal static class MixtureExperiments
{
    private const ProjectionKind Map = ProjectionKind.Hadamard;

    private static readonly double[] PixelFloors = [1e-6, 0.02, 0.04, 0.08, 0.16];

    public static void OnDigits()
    {
        static RowBlock<float> Load(string part) => Data.Load(Data.Find($"usps/zip.{part}.gz"), new() { Label = "first" });
        var split = new Split(Load("train"), Load("test"));
        var withinTraining = Split.Of(split.Training, row => row % 3 == 0);
        double floor = PixelFloors.MaxBy(candidate => DigitAccuracies(withinTraining, 40, candidate, Map, seeds: 2).Average());
        Console.WriteLine("Test accuracy on USPS with 5 Gaussians of tied covariance for each digit: the mean and range over seeds.");
        Console.WriteLine($"Held-out training rows chose a variance floor of {floor} d / k.\n");
        Table.Start("k", "seeds", "default floor", "chosen floor", "chosen floor, no kind");
        foreach (var (k, seeds) in new[] { (20, 3), (40, 10), (60, 3), (80, 3), (100, 3) })
        {
            string Accuracy(double? pixelFloor, ProjectionKind? kind) => Split.Percent(DigitAccuracies(split, k, pixelFloor, kind, seeds));
            Table.Row($"{k}", $"{seeds}", Accuracy(null, Map), Accuracy(floor, Map), Accuracy(floor, null));
        }
    }

    public static void OnShapes()
    {
        const int Gaussians = 20, Seeds = 10;
        int dimensions = (int)Math.Ceiling(10 * Math.Log(Gaussians));
        Console.WriteLine(
            $"{Gaussians} spherical Gaussians, every pair 1-separated, projected to k = {dimensions}: the mean of {Seeds} seeds.\n");
        Table.Start("d", "mean separation", "least separation");
        foreach (int columns in new[] { 50, 100, 1000, 10_000, 100_000 })
        {
            double[][] runs = [.. Enumerable.Range(0, Seeds).Select(seed => Separations(Gaussians, columns, dimensions, seed))];
            Table.Row($"{columns}", $"{runs.Average(pairs => pairs.Average()):F2}", $"{runs.Average(pairs => pairs.Min()):F2}");
        }

        // Deviations from 1 to 1000, spread evenly on a log scale.
        const int Rows = 5000, Columns = 100;
        var random = new Random(0);
        double[] values =
            [.. Enumerable.Range(0, Rows * Columns).Select(i => Normal.Sample(random, 0, Math.Pow(1000, i % Columns / (Columns - 1.0))))];
        var source = new DenseMatrix<double>(Rows, Columns, values).AsSource();
        Console.WriteLine(
            $"\nThe eccentricity that a model reports of {Rows} rows of one Gaussian in {Columns} columns: the median of 5 seeds.\n");
        Table.Start("k", "eccentricity");
        foreach (int k in new[] { 100, 90, 75, 50, 30, 20, 10, 5 })
        {
            var shapes = Enumerable.Range(0, 5)
                .Select(seed => new MixtureOptions(1) { Dimensions = k, Kind = Map, Seed = (ulong)seed })
                .Select(options => MixtureModel.Fit<double>(source, options).ProjectedShape!);
            Table.Row($"{k}", $"{shapes.Select(shape => shape.Eccentricity).Order().ElementAt(2):N1}");
        }
    }

    // Projection multiplies the variance in each direction by d / k.
    private static IEnumerable<double> DigitAccuracies(Split split, int k, double? pixelFloor, ProjectionKind? kind, int seeds)
    {
        var options = new MixtureOptions(5) { Covariance = CovarianceKind.Tied, Dimensions = k, VarianceFloor = pixelFloor * 256 / k };
        options = options with { Kind = kind };
        return Enumerable.Range(0, seeds)
            .Select(seed => split.Score(rows => MixtureModel.Fit<float>(rows, options with { Seed = (ulong)seed })).Accuracy!.Value);
    }

    // Unit covariances have trace d, and after a map M the sum of the squares of M. The means are the corners of a simplex.
    private static double[] Separations(int gaussians, int columns, int dimensions, int seed)
    {
        var means = new DenseMatrix<double>(gaussians, columns);
        for (int i = 0; i < gaussians; i++)
        {
            means[i, i] = Math.Sqrt(columns / 2.0);
        }

        var map = Projection.Create(ProjectionKinds.Auto(sparse: false), columns, dimensions, (ulong)seed);
        var (projected, trace) = (map.Apply(means), map.ToMatrix<double>().Values.ToArray().Sum(entry => entry * entry));
        double Distance(int i, int j) => TensorPrimitives.Distance<double>(projected.Row(i), projected.Row(j));
        return [.. Enumerable.Range(0, gaussians).SelectMany(i => Enumerable.Range(0, i).Select(j => Distance(i, j) / Math.Sqrt(trace)))];
    }
}
