namespace Lowdim.Papers;

/// <summary>Labelled rows to train on, and others to test on.</summary>
internal sealed record Split(RowBlock<float> Training, RowBlock<float> Test)
{
    public static Split Of(RowBlock<float> all, Func<int, bool> isTest)
    {
        var dense = all.Values.ToDense();
        RowBlock<float> Part(bool test)
        {
            int[] rows = [.. Enumerable.Range(0, dense.Rows).Where(row => isTest(row) == test)];
            return new(new DenseMatrix<float>(rows.Length, dense.Columns, rows.SelectMany(row => dense.Row(row).ToArray()).ToArray()))
            {
                Labels = Array.ConvertAll(rows, row => all.Labels![row]),
                Ids = all.Ids is { } ids ? Array.ConvertAll(rows, row => ids[row]) : null,
            };
        }

        return new(Part(test: false), Part(test: true));
    }

    /// <summary>The mean of some shares in percent, and their range.</summary>
    public static string Percent(IEnumerable<double> shares)
    {
        double[] all = [.. shares];
        return $"{all.Average() * 100:F2}% ({all.Min() * 100:F1} to {all.Max() * 100:F1})";
    }

    /// <summary>Both parts, scaled as the training part suggests.</summary>
    public Split Scaled(params Scaling[] steps)
    {
        var preparation = Preparation.Fit(Training.AsSource(), new() { Scale = steps });
        return new(Training with { Values = preparation.Apply(Training.Values) }, Test with { Values = preparation.Apply(Test.Values) });
    }

    public PredictionScore Score(Func<RowSource, Predictor> train)
    {
        var model = train(Training.AsSource());
        return PredictionScore.Measure(model, model.Predict<float>(Test.AsSource()));
    }
}
