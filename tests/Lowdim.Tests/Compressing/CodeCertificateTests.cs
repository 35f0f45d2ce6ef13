using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Lowdim.Tests;

/// <summary>A certificate is judged by a double loop over the rows that come back from the file.</summary>
public class CodeCertificateTests
{
    private const int Rows = 160;
    private const int Columns = 96;

    private static readonly DenseMatrix<double> Noise = Samples.Dense<double>(Rows, Columns);

    private static readonly Dictionary<string, Func<int, int, double>> Hard = new()
    {
        ["plain"] = (i, j) => Noise[i, j],
        ["copies"] = (i, j) => Noise[i % 40, j],
        ["all alike"] = (_, j) => Noise[0, j],
        ["all zero"] = (_, _) => 0,
        ["last digit"] = (i, j) =>
            i % 8 == 1 && j == 5 ? MathF.BitIncrement((float)Noise[i - 1, j]) : (float)Noise[i - (i % 8 == 1 ? 1 : 0), j],
        ["zero rows"] = (i, j) => i % 5 == 0 ? (j % 2 == 0 ? 0 : -0.0) : Noise[i, j],
        ["long rows"] = (i, j) => (i % 50 == 0 ? 300 : 1) * Noise[i, j],
        ["offset"] = (i, j) => 1e4 + Noise[i, j],
        ["offset and zero rows"] = (i, j) => i % 50 == 0 ? 0 : 1e4 + Noise[i, j],
        ["one-hot"] = (i, j) => j == i % Columns ? 1 : 0,
        ["dominant column"] = (i, j) => (j == 3 ? 1000 : 1) * Noise[i, j],
        ["mixed units"] = (i, j) => Math.Pow(10, (j % 9) - 4) * Noise[i, j],
        ["tight clusters"] = (i, j) => Noise[i % 4, j] + (1e-3 * Noise[i, (j + 1) % Columns]),
        ["tiny"] = (i, j) => 1e-22 * Noise[i, j],
        ["some next to nothing"] = (i, j) => (i % 20 == 0 ? 1e-38 : 1) * Noise[i, j],
        ["huge"] = (i, j) => 1e25 * Noise[i, j],
    };

    public static TheoryData<string> HardNames => [.. Hard.Keys];

    [Theory]
    [MemberData(nameof(HardNames))]
    public void ItHoldsOnHardRows(string name)
    {
        AssertHolds(Samples.Of<float>(Rows, Columns, Hard[name]), 0.2);
        AssertHolds(Samples.Of<double>(Rows, Columns, Hard[name]), 0.05);
    }

    [Theory]
    [InlineData(100, 1)]
    [InlineData(100, 2)]
    [InlineData(100, 101)]
    [InlineData(6, 65_537)]
    [InlineData(1, 50)]
    [InlineData(2, 50)]
    public void ItHoldsAtAnyShape(int rows, int columns) => AssertHolds(Samples.Dense<float>(rows, columns), 0.2);

    [Fact]
    public void DigitsThatOnlyDoubleHoldsAreKept()
    {
        AssertHolds(Samples.Of<double>(Rows, Columns, (i, j) => i == 1 ? Math.BitIncrement(Noise[0, j]) : Noise[i, j]), 0.2);
        Assert.InRange(AssertHolds(Samples.Of<double>(Rows, Columns, (i, j) => 1e9 + Noise[i, j]), 0.2).ExactRows, 0, 0);
    }

    [Fact]
    [Trait("Category", "Kernel")]
    public void ItHoldsWithFittedAxes()
    {
        var rows = CodeFiles.Steep(2500, 96);
        Assert.NotEqual(0, CompressionPlan.Fit(rows).Quantizer.FittedAxes);
        AssertHolds(rows, 0.2);
    }

    [Theory]
    [InlineData("long rows")]
    [InlineData("offset")]
    [InlineData("zero rows")]
    [InlineData("copies")]
    public void AFewOddRowsOrAnOffsetCostLittle(string name)
    {
        long BytesOf(string rows) => CompressionPlan.Fit(Samples.Of<float>(Rows, Columns, Hard[rows])).ToBytes().Length;
        Assert.InRange(BytesOf(name), 0, 1.25 * BytesOf("plain"));
    }

    [Fact]
    public void ASearchForClosePairsMendsThemAndClaimsNoCertificate()
    {
        const int Count = 17_000, Width = 24;
        var (values, noise) = (Samples.Dense<float>(Count, Width), Samples.Dense<float>(Count, Width, seed: 2));
        var rows = Samples.Of<float>(Count, Width, (i, j) =>
            (20 * values[i % 40, j]) + (i < Count - 400 ? values[i, j] : values[i - 4000, j] + (0.01 * noise[i, j])));
        var plan = CompressionPlan.Fit(rows, new() { SearchesPairs = true });
        using var file = plan.Reopened();
        Assert.Equal(new PairAudit(2000, 0), plan.Audit);
        Assert.Equal((0.2, null), (file.Eps, file.Certificate));
        Assert.InRange(
            Distortion.Measure(rows, file.ReadAll<float>().Values, new() { Pairs = DistortionOptions.AllPairs }).WorstError, 0.1, 0.2);
    }

    [Fact]
    public void TheFileDoesNotDependOnThreads()
    {
        var rows = Samples.Of<float>(Rows, Columns, Hard["tight clusters"]);
        byte[] With(int threads) => CompressionPlan.Fit(rows, run: new() { Threads = threads }).ToBytes(new() { Threads = threads });
        Assert.Equal(With(1), With(4));
    }

    [Fact]
    public void RowsThatChangeAfterTheCheckAreNotWritten()
    {
        using var folder = new TempFolder();
        var rows = Samples.Dense<float>(Rows, Columns);
        var plan = CompressionPlan.Fit(rows);
        rows.Row(7)[7]++;
        Assert.Contains("changed", Assert.Throws<LowdimException>(() => plan.Write(folder["small.lowdim"])).Message);
        Assert.Empty(folder.FileNames);
    }

    private static CompressedSize AssertHolds<T>(DenseMatrix<T> rows, double eps)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var file = CompressionPlan.Fit(rows, new() { Eps = eps, Certify = true }).Reopened();
        var decoded = file.ReadAll<T>().Values.ToDense();
        double[] ratios = [.. Samples.PlainRatios(rows, decoded).Select(pair => pair.Ratio).DefaultIfEmpty(1)];
        Assert.InRange(ratios.Min(), 1 - eps, 1 + eps);
        Assert.InRange(ratios.Max(), 1 - eps, 1 + eps);
        Assert.Equal(ratios.Min(), file.Certificate!.MinRatio, 1e-9);
        Assert.Equal(ratios.Max(), file.Certificate.MaxRatio, 1e-9);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(rows.Values.Span))), file.Certificate.DataHash);

        // With the rows swapped, a copy that decodes differently shows as a ratio of zero.
        Assert.DoesNotContain(Samples.PlainRatios(decoded, rows), pair => pair.Ratio == 0);
        return file.Size;
    }
}
