using System.IO.Compression;

namespace Lowdim.Formats.Tests;

public sealed class CompressionTests : TableTest
{
    private static readonly double[][] Rows = [.. Enumerable.Range(0, 40).Select(row => new double[] { row * 7 % 11, -row })];

    public static TheoryData<string> Extensions => ["gz", "zst", "bz2"];

    [Theory]
    [MemberData(nameof(Extensions))]
    public void MembersAreJoinedAndTheNameDoesNotMatter(string extension)
    {
        byte[] packed = Packed(extension);
        using var file = OpenBytes([.. packed, .. packed], "plain.csv");
        AssertSameRows([.. Rows, .. Rows], RowsOf<double>(file));
        Assert.NotNull(file.Compression);
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void AFileCutAtAnyByteIsAnError(string extension)
    {
        byte[] packed = Packed(extension);
        byte[] twice = [.. packed, .. packed];
        foreach (int length in Enumerable.Range(6, twice.Length - 6).Where(length => length != packed.Length))
        {
            Assert.True(Record.Exception(() => OpenBytes(twice[..length], "t.csv").ReadAll<double>()) is LowdimException error
                && error.Message.Contains("cut short"), $"{length} of {packed.Length} bytes");
        }
    }

    [Theory]
    [MemberData(nameof(Extensions))]
    public void DamageNeverChangesTheRows(string extension) =>
        AssertSurvivesDamage(Packed(extension), "t.csv." + extension, 300, rows => AssertSameRows(Rows, rows));

    [Fact]
    public void GzipMayBePaddedButNotFollowedByOtherBytes()
    {
        using var padded = OpenBytes([.. Packed("gz"), .. new byte[512]], "t.csv");
        AssertSameRows(Rows, RowsOf<double>(padded));
        Assert.Contains("damaged", ErrorOf(() => OpenBytes([.. Packed("gz"), .. "1,2\n"u8], "t.csv")));
    }

    [Fact]
    public void BgzfMustEndInItsMarker()
    {
        using var whole = OpenBytes([.. BgzfBlock("2,1\n"), .. BgzfBlock("4,3\n"), .. BgzfEnd], "t.csv.gz");
        AssertSameRows([[2, 1], [4, 3]], RowsOf<double>(whole));
        Assert.Contains("cut short", ErrorOf(() => OpenBytes([.. BgzfBlock("2,1\n"), .. BgzfBlock("4,3\n")], "t.csv.gz")));
    }

    [Fact]
    public void PythonReadsWhatIsPackedAndTheOtherWayRound()
    {
        Packed("gz");
        Packed("bz2");
        Python.Run(Folder, "gzip, bz2", """
            text = gzip.open('t.csv.gz').read()
            assert text.startswith(b'0,0\n7,-1\n') and bz2.open('t.csv.bz2').read() == text
            open('p.csv.gz', 'wb').write(gzip.compress(text))
            open('p.csv.bz2', 'wb').write(bz2.compress(text))
            """);
        AssertSameRows(Rows, RowsOf(Folder["p.csv.gz"]));
        AssertSameRows(Rows, RowsOf(Folder["p.csv.bz2"]));
    }

    [Fact]
    public void APipeIsReadOnceUnlessItIsKept()
    {
        using var once = OpenBytes(Packed("gz"), "pipe");
        Assert.False(once.CanReadAgain);
        AssertSameRows(Rows, RowsOf<double>(once));
        Assert.Contains("only once", Assert.Throws<LowdimException>(() => once.ReadAll<double>()).Message);

        using var kept = OpenBytes(Packed("gz"), "pipe");
        kept.KeepForRereading();
        Assert.Equal(Rows.Length, kept.CountRows());
        AssertSameRows(Rows, RowsOf<double>(kept));
    }

    private static byte[] BgzfEnd => Convert.FromHexString("1f8b08040000000000ff0600424302001b0003000000000000000000");

    private static byte[] BgzfBlock(string text)
    {
        var member = new MemoryStream();
        using (var gzip = new GZipStream(member, CompressionLevel.Optimal))
        {
            gzip.Write(Bytes(text));
        }

        byte[] body = member.ToArray()[10..];
        return [.. BgzfEnd[..16], (byte)(body.Length + 17), 0, .. body];
    }

    private byte[] Packed(string extension) => File.ReadAllBytes(Write(
        "t.csv." + extension, new RowBlock<double>(
            new DenseMatrix<double>(Rows.Length, 2, Rows.SelectMany(row => row).ToArray()))));
}
