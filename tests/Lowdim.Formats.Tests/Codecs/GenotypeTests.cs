namespace Lowdim.Formats.Tests;

public sealed class GenotypeTests : FormatTest
{
    private const double Gap = double.NaN;

    [Fact]
    public void VcfCountsTheAltAllele()
    {
        using var file = OpenText("pipe", Vcf(
            "1 10 rs1 A G . . . GT 0|0 0/1 1|1",
            "1 20 . T C . . . GT:DP ./.:3 1/0:7 ./1",
            "X 30 rs3 A C,T . . . GT 1 2/0 0"));
        AssertSameRows([[0, Gap, 2], [1, 1, 1], [2, Gap, 0]], RowsOf<float>(file, 2));
        Assert.Equal(["rs1", "1:20:C:T", "rs3"], file.ColumnNames);
        Assert.Equal(["a", "b", "c"], file.ReadAll<float>().Ids);
        Assert.True(file.Schema.ImputesMean);
        Assert.Contains("several ALT", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("1 10 rs1 A G . . . GT 0|0 0/1", "line 3: there are 11 columns")]
    [InlineData("1 10 rs1 A G . . . GT 0|0 0/2 0/0", "line 3, sample b: '0/2'")]
    [InlineData("1 10 rs1 A G . . . GT 0|0 0/0 0/1/1", "line 3, sample c: '0/1/1'")]
    [InlineData("1 10 rs1 A G . . . DS 0 1 1", "without GT")]
    public void AFaultInVcfIsNamedWithItsLine(string line, string expected) =>
        Assert.Contains(expected, ErrorOf(() => OpenText("a.vcf", Vcf(line))));

    [Fact]
    public void ALaterFileCountsTheAllelesOfTheModel()
    {
        using var fitted = OpenText(
            "a.vcf",
            Vcf("1 5 rs0 A T . . . GT 0 0 0", "1 10 rs1 A G . . . GT 0 0 0", "1 20 rs2 T C . . . GT 0 0 0"),
            new() { Drop = ["rs0"] });
        using var swapped = OpenText(
            "b.vcf", Vcf("1 10 rs1 G A . . . GT 0/0 0/1 ./.", "1 20 rs2 T C . . . GT 0/0 0/1 1/1"), AsSaved(fitted));
        AssertSameRows([[2, 0], [1, 1], [Gap, 2]], RowsOf<float>(swapped));

        using var oneAllele = OpenText(
            "b.vcf", Vcf("1 10 rs1 G . . . . GT 0 0 0", "1 20 rs2 T . . . . GT 0 0 0"), AsSaved(fitted));
        AssertSameRows([[2, 0], [2, 0], [2, 0]], RowsOf<float>(oneAllele));
        Assert.Contains(
            "SNP rs1: its alleles are C/T, but were G/A",
            ErrorOf(() => OpenText("c.vcf", Vcf("1 10 rs1 T C . . . GT 0 0 0"), AsSaved(fitted))));
    }

    [Fact]
    public void SeveralFilesMustAgreeInTheirAlleles()
    {
        string first = Folder.Write("a.vcf", Vcf("1 10 rs1 A G . . . GT 0/0 0/1 1/1"));
        string swapped = Folder.Write("b.vcf", Vcf("1 10 rs1 G A . . . GT 0/0 0/1 1/1"));
        using var twice = DataFile.Open([first, first]);
        AssertSameRows([[0], [1], [2], [0], [1], [2]], RowsOf<float>(twice));
        Assert.Contains("their alleles differ", ErrorOf(() => DataFile.Open([first, swapped])));
    }

    [Theory]
    [InlineData(1 << 20)]
    [InlineData(1)]
    public void BedCountsTheFirstAlleleInRunsOfAnyLength(int runBytes)
    {
        using var input = InputFile.OpenPath(WriteBed([0x6C, 0x1B, 1, 0xDC, 0x0F, 0xE7, 0x0F, 0x6B, 0x01]));
        using var reader = new PlinkReader(input, new(new()), runBytes);
        var blocks = reader.Read<double>(3, RunOptions.Default)
            .Select(block => (block.Ids, Values: block.Values.Copy<double>())).ToList();
        AssertSameRows(
            [[2, 0, 0], [0, Gap, 1], [Gap, 1, 1], [0, 0, Gap], [0, 0, Gap], [0, 0, 2]],
            [.. blocks.SelectMany(block => block.Values.ToDense().Values.ToArray()).Chunk(3)]);
        Assert.Equal(["1_1", "1_2", "1_3", "2_1", "2_2", "2_3"], blocks.SelectMany(block => block.Ids!));
    }

    [Fact]
    public void ABedFileMustFitItsCompanions()
    {
        string path = WriteBed([0x6C, 0x1B, 1, 0, 0]);
        Assert.Contains(
            "the 6 samples of the .fam file and the 3 SNPs of the .bim file need 9", ErrorOf(() => DataFile.Open(path)));
        File.Delete(Folder["a.bim"]);
        Assert.Contains("a.bim is missing", ErrorOf(() => DataFile.Open(path)));
    }

    internal static string Vcf(params string[] variants) =>
        $"##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c\n{string.Join('\n', variants)}\n"
            .Replace(' ', '\t');

    private string WriteBed(byte[] bytes)
    {
        Folder.Write("a.fam", string.Concat(Enumerable.Range(0, 6).Select(i => $"{1 + (i / 3)} {1 + (i % 3)} 0 0 1 -9\r\n")));
        Folder.Write("a.bim", "1\ts1\t0\t1\tG\tA\n1\ts2\t0\t2\t1\t2\n1\ts3\t0\t3\tA\tC\n");
        return Folder.Write("a.bed", bytes);
    }
}
