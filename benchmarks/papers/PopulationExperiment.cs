using Lowdim.Formats;

namespace Lowdim.Papers;

/// <summary>
/// Population structure from random projections: the top two axes of human genotypes, exact and from sketches. It also draws
/// the picture of docs/images/populations.svg, into the current folder.
/// </summary>
internal static class PopulationExperiment
{
    private const int Seeds = 5;
    private const int Largest = 5000;
    private const double MaxDisparity = 0.015;

    public static void Run()
    {
        People[] panels =
        [
            People.Load("HGDP", "hgdp/hgdp_942x5000.csv.gz", "hgdp/hgdp_942_labels.csv", "region"),
            People.Load("HapMap 3", "hapmap3/HM3_thinned_autosomal_overlap.bed", "hapmap3/relationships_w_pops_121708.txt", "population"),
        ];
        (ProjectionKind Kind, int Size)[] sketches =
            [
                (ProjectionKind.Sparse, 100),
                (ProjectionKind.Sparse, 1000),
                (ProjectionKind.Sparse, Largest),
                (ProjectionKind.Gaussian, Largest),
                (ProjectionKind.Sample, 1000),
            ];
        Console.WriteLine($"Procrustes disparity of the top two axes from the exact ones: the median of {Seeds} seeds, and the worst.\n");
        Table.Start(["sketch", .. panels.Select(people => $"{people.Name}, {people.Rows.Rows} x {people.Rows.Columns}")]);
        var picture = new PopulationPicture();
        Array.ForEach(panels, people => picture.Add(people, "exact", people.Exact));
        foreach (var (kind, size) in sketches)
        {
            Table.Row([$"{size}, {kind.Name()}", .. panels.Select(people => Measure(people, kind, size, picture))]);
        }

        picture.Save("populations.svg");
    }

    private static string Measure(People people, ProjectionKind kind, int size, PopulationPicture picture)
    {
        var found = Enumerable.Range(0, Seeds)
            .Select(seed => Procrustes.Align(people.Exact, people.Axes(new() { Sketch = size, SketchKind = kind, Seed = (ulong)seed })))
            .ToArray();
        if (kind == ProjectionKind.Sparse && size > 100)
        {
            picture.Add(
                people, $"{size:N0} projections, disparity {found[0].Disparity:F3}", found[0].Aligned, place: size == Largest ? 1 : 2);
        }

        double[] sorted = [.. found.Select(sketch => sketch.Disparity).Order()];
        return $"{sorted[Seeds / 2]:F4}, "
            + $"{sorted[^1]:F4}{(size == Largest && sorted[^1] > MaxDisparity ? $" (above {MaxDisparity}, MISSED)" : "")}";
    }
}

/// <summary>A panel of prepared genotypes with the group of each person.</summary>
internal sealed record People(string Name, RowSource Rows, string[] Groups)
{
    public DenseMatrix<float> Exact => field ??= Axes(new());

    public static People Load(string name, string path, string labelPath, string labelColumn)
    {
        var all = Data.Load(Data.Find(path));
        var labels = LabelFile.Join(Data.Find(labelPath), all.Ids!, labelColumn).Labels;

        // HGDP's "Other" are primate, archaic and reference genomes.
        int[] kept = [.. Enumerable.Range(0, labels.Count).Where(row => labels[row] != "Other")];
        float[] calls = [.. kept.SelectMany(row => all.Values.ToDense().Row(row).ToArray())];
        var genotypes = GenotypeRows.From(new DenseMatrix<float>(kept.Length, all.Values.Columns, calls).AsSource());
        return new(name, Preparation.Fit(genotypes).Apply(genotypes), Array.ConvertAll(kept, row => labels[row]));
    }

    public DenseMatrix<float> Axes(PcaOptions options) =>
        Pca.FitAndApply<float>(Rows, options with { Components = 2 }).Scores.ReadAll<float>().Values.ToDense();
}
