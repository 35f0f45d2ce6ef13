namespace Lowdim.Tests;

public class CompressedFileTests
{
    [Fact]
    public void RowsIdsAndLabelsComeBackAcrossBlocks()
    {
        using var folder = new TempFolder();
        const int Count = 40_000;
        var rows = Samples.Dense<float>(Count, 6);
        string[] ids = [.. Enumerable.Range(0, Count).Select(row => $"é{row}")], labels = [.. ids.Select(id => id[2..])];
        var plan = CompressionPlan.Fit<float>(new RowBlock<float>(rows) { Ids = ids, Labels = labels }.AsSource(), new() { Bits = 3 });
        Assert.Equal(plan.Write(folder["small.lowdim"]).Bytes, new FileInfo(folder["small.lowdim"]).Length);
        using var file = CompressedRows.Open(folder["small.lowdim"]);
        var back = file.ReadAll<float>();
        Samples.AssertSameBytes(plan.Quantizer.Apply(rows), back.Values.ToDense());
        Assert.Equal(ids, back.Ids);
        Assert.Equal(labels, back.Labels);
        Assert.Equal(ids[^1], file.Ids![Count - 1]);
        Assert.Contains(Count - 1, file.Search<float>(rows.Row(Count - 1), 300).Select(near => near.Row));
    }

    [Fact]
    public void ACutOrDamagedFileIsRefusedOrReadRight()
    {
        var values = Samples.Dense<float>(12, 40);
        var plan =
            CompressionPlan.Fit(Samples.Of<float>(12, 40, (i, j) => values[i / 2, j] + (i % 2 * Math.Pow(0.2, i) * values[i, 39 - j])));
        byte[] whole = plan.ToBytes();
        static float[] Read(byte[] bytes)
        {
            using var file = CompressedRows.Load(new MemoryStream(bytes));
            return file.ReadAll<float>().Values.ToDense().Values.ToArray();
        }

        float[] right = Read(whole);
        Assert.InRange(plan.Reopened().Size.ExactRows, 1, 9);
        for (int at = 0; at < whole.Length; at++)
        {
            Assert.Throws<LowdimException>(() => Read(whole[..at]));
            byte[] damaged = [.. whole];
            damaged[at] ^= (byte)(1 << (at % 8));
            Assert.True(Record.Exception(() => Assert.Equal(right, Read(damaged))) is null or LowdimException, $"Byte {at}");
        }
    }

    [Theory]
    [InlineData(SearchMetric.L2)]
    [InlineData(SearchMetric.Cosine)]
    [InlineData(SearchMetric.InnerProduct)]
    public void TheReportedRecallIsThatOfFreshQueriesThoughRowsHaveCopies(SearchMetric metric)
    {
        var (values, queries) = (Samples.Dense<float>(2000, 48), Samples.Dense<float>(400, 48, seed: 2));
        var rows = Samples.Of<float>(4000, 48, (i, j) => values[i / 2, j]);
        var exact = PlainSearch.Find(values, queries, 5, metric);
        double FreshRecall(CompressionPlan plan)
        {
            using var file = plan.Reopened();
            return file.Search(queries, 10).Neighbors.Zip(exact, (found, right) =>
                found.Count(near => Array.Exists(right, one => one.Row == near.Row / 2)) / 10.0).Average();
        }

        var chosen = CompressionPlan.Fit(rows, new() { Recall = 0.88, Metric = metric });
        Assert.InRange(chosen.Recall!.Value, 0.88, 1);
        Assert.Equal(FreshRecall(chosen), chosen.Recall.Value, 3 * chosen.Recall.StandardError * Math.Sqrt(1 + (1000.0 / 400)));
        Assert.InRange(FreshRecall(CompressionPlan.Fit(rows, new() { Bits = chosen.Quantizer.Bits - 1, Metric = metric })), 0, 0.88);
    }

    [Fact]
    public void ARecallThatNoWidthReachesCannotBeWritten()
    {
        var plan = CompressionPlan.Fit(Samples.Dense<float>(2000, 20), new() { Recall = 1 });
        Assert.Equal((false, 8), (plan.Holds, plan.Quantizer.Bits));
        Assert.Throws<LowdimException>(() => plan.ToBytes());
    }

    [Fact]
    public void AxesAreFittedOnlyWhereTheyPayForThemselves()
    {
        static (int Axes, int Bytes, double Error) Try(DenseMatrix<float> rows, DenseMatrix<float> fresh, bool fitAxes = true)
        {
            var plan = CompressionPlan.Fit(rows, new() { Bits = 2, FitAxes = fitAxes });
            double error = fresh.ToRows().Zip(plan.Quantizer.Apply(fresh).ToRows(), Samples.SquaredDistance).Sum();
            return (plan.Quantizer.FittedAxes, plan.ToBytes().Length, error);
        }

        var (steep, others) = (CodeFiles.Steep(4000, 200), CodeFiles.Steep(200, 200, seed: 2));
        var (fitted, plain) = (Try(steep, others), Try(steep, others, fitAxes: false));
        Assert.InRange(fitted.Bytes, 0, 1.01 * plain.Bytes);
        Assert.InRange(fitted.Error, 0, 0.7 * plain.Error);
        Assert.Equal(0, Try(Samples.Dense<float>(4000, 200), others).Axes);
        Assert.Equal(0, Try(steep.Slice(0, 60), others).Axes);
    }

    [Fact]
    public void WhatCannotBeCompressedIsRefused()
    {
        var rows = Samples.Dense<float>(5, 8);
        string MessageOf(RowMatrix<float> some, CompressionOptions? options = null) =>
            Assert.Throws<LowdimException>(() => CompressionPlan.Fit(some, options)).Message;
        Assert.Contains("Projection", MessageOf(rows.ToSparse()));
        Assert.Contains("no rows", MessageOf(rows.Slice(0, 0)));
        Assert.Contains("one of Bits, Eps and Recall", MessageOf(rows, new() { Bits = 2, Eps = 0.1 }));
        Assert.Contains("below 1", MessageOf(rows, new() { Eps = double.NaN }));
        Assert.Contains("L2, cosine", MessageOf(rows, new() { Metric = SearchMetric.L1 }));
    }
}
