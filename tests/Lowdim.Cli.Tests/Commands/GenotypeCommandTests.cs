namespace Lowdim.Cli.Tests;

public sealed class GenotypeCommandTests : IDisposable
{
    private const int People = 27;
    private const int Snps = 40;
    private const int Constant = 5;

    private readonly TempFolder _folder = new();
    private readonly int[][] _calls;

    public GenotypeCommandTests()
    {
        var random = new Random(3);
        _calls = [.. Enumerable.Range(0, Snps).Select(snp => Enumerable.Range(0, People)
            .Select(person => snp == Constant ? 2 : person == 4 && snp % 2 == 0 ? 9 : random.Next(2) + (person % 3 == snp % 3 ? 1 : 0))
            .ToArray())];
        WriteBed("all", Enumerable.Range(0, Snps), isSwapped: _ => false);
    }

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("own.bim")]
    [InlineData("own.fam")]
    public void AFileBesideTheInputIsNotReplaced(string name)
    {
        _folder.Write("own.bed", new byte[] { 0x6c, 0x1b, 0x01, 0b1100 });
        _folder.Write("own.bim", "1 rs1 0 1 A G\n");
        _folder.Write("own.fam", "f p 0 0 0 -9\nf q 0 0 0 -9\n");
        string before = File.ReadAllText(_folder[name]);
        _folder.Run($"convert @own.bed -o @{name} --output-format csv").Fails("would replace the input");
        Assert.Equal(before, File.ReadAllText(_folder[name]));
    }

    [Fact]
    public void EveryFormGivesTheSameAxes()
    {
        var people = Enumerable.Range(0, People);
        _folder.Write("table.txt", string.Join('\n', people.Select(person => string.Join(' ', _calls.Select(snp => snp[person])))));
        _folder.Write("digits.geno", string.Join("\r\n", _calls.Select(snp => string.Concat(snp))));
        _folder.Write("digits.ind", string.Concat(people.Select(person => $"  p{person} U group{person % 3}\n")));
        static string Call(int copies) => copies == 9 ? "./." : $"{copies / 2}/{Math.Min(copies, 1)}";
        _folder.Write(
            "calls.vcf",
            "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tp" + string.Join("\tp", people)
            + string.Concat(_calls.Select((snp, i) => $"\n1\t{i}\trs{i}\tG\tA\t.\t.\t.\tGT\t{string.Join('\t', snp.Select(Call))}")));
        var expected = Scores("pca @all.bed -k 2 --scale genotype", out var outcome);
        Assert.Contains("1 SNP with one allele only, left out: rs5", outcome.Error);
        Assert.Contains("filled 20 missing values in 1 row", outcome.Error);
        Samples.AssertSameBytes(expected, Scores("pca @calls.vcf -k 2 --scale genotype", out _));
        Samples.AssertSameBytes(expected, Scores("pca @table.txt -k 2 --scale genotype", out _));
        Samples.AssertSameBytes(expected, Scores("pca @digits.geno -k 2 --scale genotype", out _));
        Assert.Matches("^p1,.*,group1$", File.ReadAllLines(_folder["scores.csv"])[2]);
        Samples.AssertSameBytes(
            Scores("pca @all.bed -k 2", out _), Scores("pca @table.txt -k 2 --genotypes --save-model @m.lowdim", out _));
        Samples.AssertClose(Scores("pca @all.bed -k 2", out _), Scores("apply @m.lowdim @table.txt", out _), 1e-5);
        Assert.Contains("give --genotypes", _folder.Run("pca @table.txt -k 2").Succeeds().Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --sketch 30")]
    [InlineData(" --sketch 30 --kind hadamard")]
    public void NewSamplesAreMatchedBySnpIdWithSwappedAllelesTurned(string sketch)
    {
        var fitted = Scores("pca @all.bed -k 2 --scale genotype --save-model @m.lowdim" + sketch, out _);
        WriteBed("new", Enumerable.Range(0, Snps).Reverse().Where(snp => snp != Constant), isSwapped: snp => snp % 4 == 0);
        Samples.AssertClose(fitted, Scores("apply @m.lowdim @new.bed", out var outcome), 1e-5);
        Assert.Contains("10 SNPs list their alleles the other way round", outcome.Error);
        Assert.DoesNotContain("lacks", outcome.Error);

        // The odd SNPs alone place a sample as if all its even calls were missing, which those of person 4 are.
        WriteBed("some", Enumerable.Range(0, Snps).Where(snp => snp % 2 == 1), isSwapped: _ => false);
        Samples.AssertClose(fitted.Slice(4, 1), Scores("apply @m.lowdim @some.bed", out outcome).Slice(4, 1), 1e-5);
        Assert.Contains("lacks 20 of the model's 39 SNPs", outcome.Error);
        WriteBed("few", Enumerable.Range(0, 10), isSwapped: _ => false);
        _folder.Run("apply @m.lowdim @few.bed -o @out.csv").Fails("lacks 30 columns");
    }

    [Fact]
    public void FiltersLeaveOutSamplesAndThenSnps()
    {
        Assert.Equal("27 19", _folder.Run("pca @all.bed -k 2 --max-snp-missing 0.01 --json").Succeeds().Json.Join("rows", "columns"));
        var both = _folder.Run("pca @all.bed -k 2 --max-snp-missing 0.01 --max-sample-missing 0.1 --json").Succeeds();
        Assert.Equal("26 39", both.Json.Join("rows", "columns"));
        Assert.Contains("1 sample with too many missing calls, left out: p4", both.Error);
        _folder.Run("pca @all.bed -k 2 --max-snp-missing 5").Fails("--max-snp-missing", "from 0 to 1");
    }

    [Theory]
    [InlineData("012\n01\n", "line 2", "2 samples")]
    [InlineData("012\n031\n", "line 2", "character 2")]
    [InlineData("GENO 3 2", "packed", "convertf")]
    public void ABadGenoFileIsRefused(string text, string place, string cause) =>
        Cli.Run("pca", _folder.Write("bad.geno", text), "-k", "1").Fails(place, cause);

    private DenseMatrix<double> Scores(string line, out Outcome outcome)
    {
        outcome = _folder.Run(line + " -o @scores.csv").Succeeds();
        return Files.Load(_folder["scores.csv"]);
    }

    private void WriteBed(string name, IEnumerable<int> snps, Func<int, bool> isSwapped)
    {
        static int Code(int call, bool swapped) => call == 9 ? 1 : call == 1 ? 2 : (call == 2) != swapped ? 0 : 3;
        var bytes = snps.SelectMany(
            snp => _calls[snp].Chunk(4).Select(four => (byte)four.Select((call, i) => Code(call, isSwapped(snp)) << (2 * i)).Sum()));
        _folder.Write(name + ".bed", [0x6C, 0x1B, 1, .. bytes]);
        _folder.Write(name + ".bim", string.Concat(snps.Select(snp => $"1 rs{snp} 0 {snp} {(isSwapped(snp) ? "G A" : "A G")}\n")));
        _folder.Write(name + ".fam", string.Concat(Enumerable.Range(0, People).Select(person => $"f p{person} 0 0 0 -9\n")));
    }
}
