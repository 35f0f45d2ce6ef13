using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Lowdim.Formats.Tests;

/// <summary>Published tables as they are, against the shapes that their sources give and the values that pandas reads.</summary>
public sealed class RealTableTests : TableTest
{
    private const string Spaces = "read(sep=r'\\s+', header=None)";
    private const string Arff = "pandas.DataFrame(scipy.io.arff.loadarff(gzip.open(path, 'rt'))[0]).iloc[:, :-1]";

    private static readonly Table[] Tables =
    [
        new("ads/ad.data.gz", 3279, 1558, "read(header=None, skipinitialspace=True, na_values='?').iloc[:, :-1]", "last"),
        new("usps/zip.train.gz", 7291, 256, Spaces + ".iloc[:, 1:]", "first"),
        new("usps/zip.test.gz", 2007, 256, Spaces + ".iloc[:, 1:]", "first"),
        new("cpu-act/cpu_act.arff.gz", 8192, 21, Arff, "last"),
        new("census-house/house_8L.arff.gz", 22784, 8, Arff, "last"),
        new("covtype/train.csv.gz", 15120, 54, "read().iloc[:, 1:-1]", "Cover_Type"),
        new("hgdp/hgdp_942x5000.csv.gz", 942, 5000, "read(index_col=0)"),
        new("sift/sift-dataset-5k.tsv.gz", 5000, 128, Spaces + ".iloc[:, :-1]", Id: "129"),
        new("japanese-vowels/ae.train", 4274, 12, Spaces),
        new("japanese-vowels/ae.test", 5687, 12, Spaces),
        new("japanese-vowels/size_ae.test", 1, 9, Spaces),
        new("cranfield/cranqrel", 1837, 3, Spaces),
    ];

    [Fact]
    public void EachTableHasItsShapeAndNoWarning()
    {
        foreach (var table in Tables)
        {
            using var file = table.Open();
            Assert.Equal((table.Name, table.Rows, table.Columns), (table.Name, file.ReadAll<float>().Values.Rows, file.Columns));
            Assert.Empty(file.Warnings);
        }
    }

    [Fact]
    public void EachTableHasTheValuesThatPandasReads()
    {
        var saves = Tables.Select(
            (table, i) => $"path = r'{RealData.Find(table.Name)}'; {table.Frame}.to_numpy('<f8').tofile('{i}')");
        Python.Run(Folder, "gzip, pandas, scipy.io.arff", $"""
            read = lambda **options: pandas.read_csv(path, float_precision='round_trip', low_memory=False, **options)
            {string.Join('\n', saves)}
            """);
        Assert.All(Tables, (table, i) =>
        {
            using var file = table.Open();
            var expected = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Folder[$"{i}"]).AsSpan());
            Assert.True(expected.SequenceEqual(file.ReadAll<double>().Values.ToDense().Values.Span));
        });
    }

    [Fact]
    public void TheAdsHaveTheirGapsAndLabels()
    {
        using var file = DataFile.Open(RealData.Find("ads/ad.data.gz"), new() { Label = "last" });
        string error = Assert.Throws<LowdimException>(() => Preparation.Fit(file).Apply(file).ReadAll<float>()).Message;
        Assert.Contains($"the first of {903 + 901 + 910 + 15} in 920 rows", error);
        Assert.Equal(459, file.ReadAll<float>().Labels!.Count(label => label == "ad."));
    }

    [Fact]
    public void TheIdColumnOfSiftIsPointedOut()
    {
        using var file = DataFile.Open(RealData.Find("sift/sift-dataset-5k.tsv.gz"));
        Assert.Contains("--id 129", Assert.Single(WarningsOf(file)));
    }

    [Fact]
    public void QuotedNewsKeepTheirRows()
    {
        using var file = DataFile.Open(RealData.Find("ag-news/test.csv.gz"), new() { Label = "2" });
        var all = file.ReadAll<float>();
        Assert.Equal(
            [1900, 1900, 1900, 1900], all.Values.ToDense().Values.ToArray().CountBy(kind => kind).Select(count => count.Value));
        Assert.StartsWith("column 3, which holds text", Assert.Single(file.LeftOut));
    }

    [Fact]
    public void AFolderOfSkeletonsIsOneMatrix()
    {
        using var tar = new GZipStream(
            File.OpenRead(RealData.Find("msr-action3d/MSRAction3DSkeletonReal3D.tar.gz")), CompressionMode.Decompress);
        TarFile.ExtractToDirectory(tar, Folder.Root, overwriteFiles: false);
        using var file = DataFile.Open(Directory.GetDirectories(Folder.Root).SingleOrDefault(Folder.Root));
        var summary = DataSummary.Measure(file);
        Assert.Equal((567, 23478 * 20, 4), (file.Paths.Count, summary.Rows, summary.Columns));
    }

    [Theory]
    [InlineData("reuters-r8/r8-test-all-terms.txt.gz")]
    [InlineData("hgdp/hgdp_942_labels.csv")]
    [InlineData("1000genomes/integrated_call_samples_v3.20130502.ALL.panel")]
    public void TablesOfTextAreRefused(string name)
    {
        string path = RealData.Find(name);
        Assert.Contains("number", ErrorOf(() => DataFile.Open(path)));
    }

    private sealed record Table(string Name, int Rows, int Columns, string Frame, string? Label = null, string? Id = null)
    {
        public DataFile Open() => DataFile.Open(RealData.Find(Name), new() { Label = Label, Id = Id });
    }
}
