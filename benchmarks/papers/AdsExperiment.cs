namespace Lowdim.Papers;

/// <summary>Fradkin and Madigan (2003): classifiers after random projection and after PCA.</summary>
internal static class AdsExperiment
{
    public static void Run()
    {
        int[] dimensions = [5, 10, 25, 50, 100, 200, 500];
        var ads = Data.Load(Data.Find("ads/ad.data.gz"), new() { Label = "last", Drop = ["1-4"] });
        var comparison = Comparison.Measure<float>(
            ads.AsSource(), new() { Dimensions = dimensions, Methods = [ReductionMethod.Pca, ReductionMethod.Random] });
        Console.WriteLine($"Accuracy in percent on the {ads.Values.Columns} binary columns of Ads, over 5 folds.\n");
        Table.Start(["k", .. dimensions.Select(k => $"{k}")]);
        foreach (var curve in comparison.Points.GroupBy(point => (point.Classifier, point.Method)).OrderBy(curve => curve.Key.Classifier))
        {
            Table.Row([$"{curve.Key.Classifier}, {curve.Key.Method}", .. curve.Select(point => $"{point.Accuracy * 100:F1}")]);
        }
    }

    public static void WithMLNet()
    {
        int[] dimensions = [25, 100, 500];
        var folds = new AdsFolds(Data.Find("ads/ad.data.gz"));
        Console.WriteLine("Accuracy in percent of ML.NET's trainers on Ads, over 5 folds.\n");
        Table.Start(["k", .. dimensions.Select(k => $"{k}"), "not reduced"]);
        var whole = folds.Score(ReductionMethod.None, 0);
        foreach (var method in new[] { ReductionMethod.Pca, ReductionMethod.Random })
        {
            AdsScore[] scores = [.. dimensions.Select(k => folds.Score(method, k)), whole];
            Table.Row([$"SVM, {method}", .. scores.Select(score => $"{score.Svm * 100:F1}")]);
            Table.Row([$"Tree, {method}", .. scores.Select(score => $"{score.Tree * 100:F1}")]);
        }
    }
}
