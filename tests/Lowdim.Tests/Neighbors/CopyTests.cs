namespace Lowdim.Tests;

/// <summary>Copies must neither flatter a measured recall nor use up a search.</summary>
public sealed class CopyTests : IDisposable
{
    private const int Columns = 32;
    private static readonly DenseMatrix<float> Originals = Samples.Dense<float>(1200, Columns, seed: 3);
    private static readonly DenseMatrix<float> Queries = Samples.Dense<float>(400, Columns, seed: 4);

    private readonly TempFolder _folder = new();

    public static MatrixTheoryData<IndexMethod, double> MethodsAndNoise =>
        new([IndexMethod.Signs, IndexMethod.Tables, IndexMethod.Forest], [0, 0.01]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e-4, 0)]
    [InlineData(0.01, 0)]
    [InlineData(0.01, 1e4)]
    public void RowsAreGroupedWithTheirCopies(double noise, double offset)
    {
        var rows = Repeated(3, noise, offset);
        foreach (var form in new RowMatrix<float>[] { rows, rows.ToSparse() })
        {
            var groups = CopyGroups.Of(form, seed: 0, RunOptions.Default);

            Assert.Equal(Enumerable.Range(0, rows.Rows).Select(row => row % Originals.Rows), groups.LeaderOf);
            Assert.Equal(noise == 0 ? (2400, 0) : (0, 2400), (groups.Copies, groups.NearCopies));
        }
    }

    [Fact]
    public void MultiplesOfARowAreCopiesOnlyByAngle()
    {
        var rows = Samples.Of<float>(2400, Columns, (row, column) => Originals[row % 1200, column] * (row < 1200 ? 1 : 3.0));

        Assert.Equal(1200, CopyGroups.Of(rows, SearchMetric.Cosine, null, seed: 0, RunOptions.Default).Count);
        Assert.Equal(2400, CopyGroups.Of(rows, seed: 0, RunOptions.Default).Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(50)]
    public void ChanceMakesHardlyAnyNearCopies(int columns) =>
        Assert.InRange(CopyGroups.Of(Samples.Dense<double>(5000, columns), seed: 0, RunOptions.Default).NearCopies, 0, 15);

    [Fact]
    public void TightClustersAreNoCopies()
    {
        var noise = Samples.Dense<double>(1000, Columns);
        var rows = Samples.Of<double>(1000, Columns, (row, column) => (1000 * Originals[row % 5, column]) + noise[row, column]);

        Assert.Equal(1000, CopyGroups.Of(rows, seed: 0, RunOptions.Default).Count);
    }

    [Theory]
    [InlineData(0.02, 30, false)]
    [InlineData(0.02, 30, true)]
    [InlineData(0.2, 0, true)]
    [InlineData(0.5, 0, true)]
    public void QueriesInATightClusterBesideTheOtherRowsGetTheRecall(double scale, double offset, bool comesLater)
    {
        var (wide, drawn) = (Embeddings.Draw(5000, seed: 1), Embeddings.Draw(1300, seed: 2));
        var tight = Samples.Of<float>(drawn.Rows, drawn.Columns, (row, column) => offset + (scale * drawn[row, column]));
        var all = Samples.Of<float>(6100, wide.Columns, (row, column) => row < 5000 ? wide[row, column] : tight[row - 5000, column]);
        using var index = NeighborIndex.Build(comesLater ? wide : all);
        index.InsertAll(tight.Slice(0, comesLater ? 1100 : 0).AsSource());

        var queries = tight.Slice(1100, 200);
        Assert.InRange(Embeddings.RecallOf(index.Search(queries, 10).Neighbors, queries, Embeddings.ByNumber(all)), 0.92, 1);
        Assert.Null(index.CopyCount!.Note);
    }

    [Theory]
    [MemberData(nameof(MethodsAndNoise))]
    public void AnIndexOfCopiesReportsWhatNewQueriesGet(IndexMethod method, double noise)
    {
        var rows = Repeated(6, noise);
        using var index = NeighborIndex.Build(rows, new() { Method = method, Recall = 0.9 });

        double real = RecallOf(index.Search(Queries, 10), rows);
        Assert.InRange(real, 0.86, 1);
        Assert.InRange(index.Recall.Value - real, -0.1, 0.045);
        Assert.Equal(6000, index.CopyCount!.Exact + index.CopyCount.Near);
    }

    [Theory]
    [InlineData(IndexMethod.Signs)]
    [InlineData(IndexMethod.Tables)]
    [InlineData(IndexMethod.Forest)]
    public void ZeroRowsUseUpNoCandidates(IndexMethod method)
    {
        // The zeros are a little further from a query than its true neighbours.
        var rows = Samples.Of<float>(6000, Columns, (row, column) => row % 5 == 0 ? Originals[row / 5, column] + 0.15 : 0);
        var queries = Samples.Of<float>(400, Columns, (row, column) => Queries[row, column] + 0.15);
        using var built = NeighborIndex.Build(rows, new() { Method = method, Recall = 0.9 });
        built.Save(_folder["index.lowdim"]);
        using var index = NeighborIndex.Open(_folder["index.lowdim"]);

        Assert.InRange(RecallOf(index.Search(queries, 10), rows, queries), 0.87, 1);
        Assert.InRange(index.Candidates, 11, 1200);
        Assert.Equal([1, 2, 3, 4, 6, 7], index.Search<float>(new float[Columns], 6).Select(found => found.Row));
    }

    [Fact]
    public void CodesOfNearCopiesReportWhatNewQueriesGet()
    {
        var rows = Repeated(3, noise: 0.003);
        var plan = CompressionPlan.Fit(rows, new() { Recall = 0.8 });
        plan.Write(_folder["codes.lowdim"]);
        using var codes = CompressedRows.Open(_folder["codes.lowdim"]);

        Assert.Equal(RecallOf(codes.Search(Queries, 10), rows), plan.Recall!.Value, 0.03);
        Assert.Equal(2400, plan.CopyCount!.Near);
    }

    private static DenseMatrix<float> Repeated(int times, double noise, double offset = 0)
    {
        var jitter = Samples.Dense<double>(times * Originals.Rows, Columns, seed: 5);
        return Samples.Of<float>(
            jitter.Rows, Columns, (row, column) => offset + Originals[row % Originals.Rows, column] + (noise * jitter[row, column]));
    }

    private static double RecallOf(SearchResults results, DenseMatrix<float> rows, DenseMatrix<float>? queries = null)
    {
        var (stored, asked) = (rows.ToRows(), (queries ?? Queries).ToRows());
        return asked.Zip(results.Neighbors, (query, found) =>
        {
            double tenth = stored.Select(row => Samples.SquaredDistance(query, row)).Order().ElementAt(9);
            return found.Count(neighbor => Samples.SquaredDistance(query, stored[neighbor.Row]) <= tenth) / 10.0;
        }).Average();
    }
}
