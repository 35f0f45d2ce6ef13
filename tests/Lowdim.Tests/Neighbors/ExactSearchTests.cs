namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class ExactSearchTests
{
    public static TheoryData<SearchMetric> Metrics => [.. Enum.GetValues<SearchMetric>()];

    [Theory]
    [MemberData(nameof(Metrics))]
    public void AgreesWithAPlainLoopInEveryForm(SearchMetric metric)
    {
        var (rows, queries) = (Samples.Dense<float>(4200, 19, density: 0.2), Samples.Dense<float>(37, 19, seed: 2, density: 0.2));
        queries.Row(3).Clear();
        var expected = PlainSearch.Find(rows, queries, 7, metric);

        PlainSearch.AssertSameDistances(expected, ExactSearch.Find(rows, queries, 7, metric));
        PlainSearch.AssertSameDistances(expected, ExactSearch.Find(rows.ToSparse(), queries, 7, metric));
        PlainSearch.AssertSameDistances(expected, ExactSearch.Find(rows.Copy<double>(), queries.Copy<double>().ToSparse(), 7, metric));
        Assert.Equal(
            ExactSearch.Find(rows, queries, 7, metric, new() { Threads = 1 }),
            ExactSearch.Find(rows, queries, 7, metric, new() { Threads = 3 }));
    }

    [Theory]
    [MemberData(nameof(Metrics))]
    public void TellsApartRowsThatTheProductInFloatCannot(SearchMetric metric)
    {
        var noise = Samples.Dense<double>(300, 40);
        var rows = Samples.Of<double>(300, 40, (row, column) => (row % 3 * 1e4) + column + (1e-3 * noise[row, column]));
        rows.Row(299).Fill(1e30);

        PlainSearch.AssertSameDistances(
            PlainSearch.Find(rows, rows.Slice(280, 20), 5, metric), ExactSearch.Find(rows, rows.Slice(280, 20), 5, metric));
    }

    [Fact]
    public void KeepsTiesAndSkipsRowsWhenAsked()
    {
        var rows = new DenseMatrix<float>(7, 1, new float[] { 5, 2, 0, -2, 1, 2, 3 });
        var request = new ExactRequest(2, SearchMetric.L2) { KeepTies = true, SkippedBy = _ => row => row == 2 };

        Assert.Equal(
            [new(4, 1), new(1, 2), new(3, 2), new(5, 2)], ExactSearch.Find(rows, rows.Slice(2, 1), request, RunOptions.Default)[0]);
        Assert.Equal([2, 4, 1], ExactSearch.Find(rows, rows.Slice(2, 1), 3)[0].Select(found => found.Row));
        Assert.Equal(7, ExactSearch.Find(rows, rows, int.MaxValue)[0].Length);
        Assert.Empty(ExactSearch.Find(rows.Slice(0, 0), rows, 3)[0]);
    }

    [Fact]
    public void RefusesRowsThatCannotBeCompared()
    {
        var rows = Samples.Dense<float>(5, 3);
        Assert.Contains("4 columns", Assert.Throws<LowdimException>(() => ExactSearch.Find(rows, Samples.Dense<float>(1, 4), 1)).Message);
        rows[1, 2] = float.NaN;
        Assert.Contains("Row 2, column 3", Assert.Throws<LowdimException>(() => ExactSearch.Find(rows, rows.Slice(0, 1), 1)).Message);
    }
}
