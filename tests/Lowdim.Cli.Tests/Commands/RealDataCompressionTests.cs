using Lowdim.Formats;

namespace Lowdim.Cli.Tests;

public sealed class RealDataCompressionTests : IDisposable
{
    private const int Queries = 1000;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void SearchReachesItsRecallOnSentenceVectors()
    {
        var exact = Split(RealData.Find("wordnet/glosses_minilm.npy"));
        foreach (var (bits, recall) in new[] { (1, 0.75), (2, 0.865), (4, 0.955), (8, 0.99) })
        {
            var made = _folder.Run($"compress @rows.npy -o @small.lowdim --bits {bits} --json").Succeeds().Json;
            Assert.InRange(made.Number("bytes_per_row"), 0, (384 * bits / 8) + 12);
            Assert.InRange(RecallOfSearch(exact), recall, 1);
        }
    }

    [Fact]
    public void SearchReachesItsRecallOnImages()
    {
        var exact = Split(RealData.FashionMnistImages);
        var made = _folder.Run("compress @rows.npy -o @small.lowdim --bits 2 --json").Succeeds().Json;
        Assert.InRange(made.Number("bytes_per_row"), 0, (784 * 2 / 8) + 12);
        Assert.InRange(RecallOfSearch(exact), 0.93, 1);
    }

    [Fact]
    public void SentenceVectorsAreCertifiedInANinthOfTheirBytes()
    {
        _folder.Save("rows.npy", Load(RealData.Find("wordnet/glosses_minilm.npy")).Slice(0, 10_000));
        Assert.InRange(_folder.Run("compress @rows.npy -o @small.lowdim --certify --json").Succeeds().Json.Number("ratio"), 9, 32);
        _folder.Run("check @rows.npy @small.lowdim --eps 0.2 --pairs all").Succeeds();
    }

    private static DenseMatrix<float> Load(string path)
    {
        using var file = DataFile.Open(path);
        return file.ReadAll<float>().Values.ToDense();
    }

    /// <summary>Saves the last rows as queries and the others as rows, and returns the queries' true neighbours.</summary>
    private Neighbor[][] Split(string path)
    {
        var all = Load(path);
        var (rows, queries) = (all.Slice(0, all.Rows - Queries), all.Slice(all.Rows - Queries, Queries));
        _folder.Save("rows.npy", rows);
        _folder.Save("queries.npy", queries);
        return ExactSearch.Find(rows, queries, 10);
    }

    private double RecallOfSearch(Neighbor[][] exact)
    {
        _folder.Run("search @small.lowdim @queries.npy -o @found.npy").Succeeds();
        return Files.Load(_folder["found.npy"]).ToRows().Zip(exact, (found, right) => right.Count(near => found.Contains(near.Row)) / 10.0)
            .Average();
    }
}
