namespace Lowdim.Formats.Tests;

/// <summary>A file that is opened without <see cref="ReadOptions.Like"/> means the same to a model, or is refused.</summary>
public sealed class FittedReadingTests : IDisposable
{
    private const string Header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tp\tq\n";
    private const string First = "1\t1\trs1\tA\tG\t.\t.\t.\tGT\t0/0\t0/1\n";
    private const string Second = "1\t2\trs2\tC\tT\t.\t.\t.\tGT\t1/1\t0/1\n";
    private const string SecondSwapped = "1\t2\trs2\tT\tC\t.\t.\t.\tGT\t0/0\t0/1\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void SwappedAllelesAreRefusedAndAnotherOrderIsNot()
    {
        var fitted = Fit(_folder.Write("a.vcf", Header + First + Second));
        Assert.Equal([0, 2, 1, 1], Apply(fitted, _folder.Write("b.vcf", Header + Second + First), new()));

        string swapped = _folder.Write("c.vcf", Header + First + SecondSwapped);
        AssertRefused("SNP rs2", () => Apply(fitted, swapped, new()));
        using var file = DataFile.Open(swapped);
        AssertRefused("SNP rs2", () => fitted.Apply(GenotypeRows.From(file)));
        Assert.Equal([0, 2, 1, 1], Apply(fitted, swapped, new ReadOptions().Like(fitted)));
    }

    [Fact]
    public void AnotherGuessAtTheIndexBaseIsRefused()
    {
        var fitted = Fit(_folder.Write("a.svm", "1 0:1 2:1\n"));
        string later = _folder.Write("b.svm", "1 1:5\n");
        AssertRefused("start at 1", () => Apply(fitted, later, new() { Width = 3 }));
        Assert.Equal([5, 0, 0], Apply(fitted, later, new() { Width = 3, IndexBase = 1 }));
        Assert.Equal([0, 5, 0], Apply(fitted, later, new ReadOptions().Like(fitted)));
    }

    [Fact]
    public void OtherTermsAreRefused()
    {
        string path = _folder.Write("a.txt", "heat heat flows\nwings lift\n");
        var counts = new ReadOptions { Format = "lines", Text = new() { HashBits = 8, Sublinear = false } };
        var fitted = Fit(path, counts);
        AssertRefused("cut into terms", () => Apply(fitted, path, counts with { Text = new() { HashBits = 8 } }));
        Assert.Equal(Apply(fitted, path, new ReadOptions().Like(fitted)), Apply(fitted, path, counts));
    }

    private static Preparation Fit(string path, ReadOptions? options = null)
    {
        using var file = DataFile.Open(path, options);
        return Preparation.Fit(file, new());
    }

    private static double[] Apply(Preparation fitted, string path, ReadOptions options)
    {
        using var file = DataFile.Open(path, options);
        return fitted.Apply(file).ReadAll<double>().Values.ToDense().Values.ToArray();
    }

    private static void AssertRefused(string cause, Func<object> attempt)
    {
        string message = Assert.Throws<LowdimException>(attempt).Message;
        Assert.Contains(cause, message);
        Assert.Contains("Like(preparation)", message);
    }
}
