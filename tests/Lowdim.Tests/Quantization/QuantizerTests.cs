using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class QuantizerTests
{
    private const ulong Seed = 0x1234_5678_9ABC_DEF0;

    public static TheoryData<int> Widths => [1, 2, 3, 4, 5, 6, 7, 8];

    [Theory]
    [MemberData(nameof(Widths))]
    public void ACodeIsTheDocumentedOne(int bits)
    {
        foreach (int columns in new[] { 1, 2, 3, 15, 16, 17, 63, 64, 65, 101, 384, 513 })
        {
            var (quantizer, row) = (Quantizer.Create(columns, bits, Seed), Samples.Dense<float>(1, columns, seed: columns));
            byte[] code = new byte[quantizer.CodeBytes];
            quantizer.Encode<float>(row.Row(0), code);
            Assert.Equal(6 + (((columns * bits) + 7) / 8), code.Length);

            // Rounding in float may put a value on either side of an edge.
            double[] values = row.ToRows()[0], places = PlainCodes.Places(values, bits, Seed);
            int[] numbers = [.. Enumerable.Range(0, columns).Select(i => PlainCodes.NumberAt(code.AsSpan(6), i, bits))];
            int NumberOf(double place) => Math.Clamp((int)Math.Floor(place), 0, (1 << bits) - 1);
            Assert.All(numbers, (number, i) => Assert.InRange(number, NumberOf(places[i] - 1e-3), NumberOf(places[i] + 1e-3)));

            double[] levels = Array.ConvertAll(numbers, number => number - (((1 << bits) - 1) / 2.0));
            double length = Math.Sqrt(values.Sum(x => x * x)), levelsLength = Math.Sqrt(levels.Sum(x => x * x));
            double cosine = levels.Zip(PlainCodes.Rotate(values, Seed), (a, b) => a * b).Sum() / length / levelsLength;
            Assert.Equal(length, BinaryPrimitives.ReadSingleLittleEndian(code), 1e-6 * length);
            Assert.Equal(Math.Tan(Math.Acos(Math.Min(cosine, 1))), (double)BinaryPrimitives.ReadHalfLittleEndian(code.AsSpan(4)), 1e-3);

            double[] decoded = new double[columns];
            quantizer.Decode<double>(code, decoded);
            Assert.All(PlainCodes.Rotate(decoded, Seed), (x, i) => Assert.Equal(levels[i] * length / levelsLength, x, 1e-6 * length));
        }
    }

    // Saved files depend on these values, so they never change.
    [Theory]
    [InlineData(1, "942BEAB0A63BE363")]
    [InlineData(2, "2368414D52A47BAB")]
    [InlineData(3, "B6810C98F18239B1")]
    [InlineData(4, "B1728091DF526B90")]
    [InlineData(5, "AB0ED3F4F6D25A7B")]
    [InlineData(6, "32DFDA08A28043A6")]
    [InlineData(7, "C5EA64B1E5702837")]
    [InlineData(8, "96FF03CA1A65C9B8")]
    public void CodesAndDecodedRowsHaveTheirGoldenBits(int bits, string golden)
    {
        var hash = new XxHash64();
        foreach (int columns in new[] { 1, 37, 256, 700 })
        {
            var rows = Samples.Of<float>(5, columns, (i, j) => 3 + ((PlainPhilox.Word(1, 0, i, j) >> 8) / (double)(1 << 23)));
            float[] center = [.. Enumerable.Range(0, columns).Select(j => 4f + (j % 3 / 8f))];
            Quantizer[] quantizers =
            [
                Quantizer.Create(columns, bits, Seed),
                Quantizer.Create<float>(center, bits, Seed),
                Quantizer.Create<double>(Array.ConvertAll(center, x => (double)x), bits, Seed),
                WithAxes(rows, bits),
            ];
            foreach (var quantizer in quantizers)
            {
                hash.Append(CodesOf(quantizer, rows));
                hash.Append(MemoryMarshal.AsBytes(quantizer.Apply(rows).Values.Span));
            }
        }

        Assert.Equal(golden, Convert.ToHexString(hash.GetCurrentHash()));
    }

    // The least mean squared errors of a uniform quantizer on a standard normal value (Max, 1960).
    [Theory]
    [InlineData(1, 0.3634)]
    [InlineData(2, 0.1188)]
    [InlineData(4, 0.01154)]
    [InlineData(6, 0.00104)]
    public void TheErrorIsThatOfNormalValuesWhateverTheRows(int bits, double squaredError)
    {
        // Decoding keeps the length, so the error is the chord of the angle whose squared sine is that figure.
        double expected = 2 - (2 * Math.Sqrt(1 - squaredError));
        foreach (var rows in new[] { Samples.Dense<double>(300, 700), Samples.Of<double>(300, 700, (i, j) => j == 2 * i ? 5 : 0) })
        {
            var errors = rows.ToRows().Zip(
                Quantizer.Create(700, bits, Seed).Apply(rows).ToRows(),
                (row, decoded) => Samples.SquaredDistance(row, decoded) / row.Sum(x => x * x));
            Assert.Equal(expected, errors.Average(), 0.04 * expected);
        }
    }

    [Fact]
    public void ACodeDependsOnNothingButItsRow()
    {
        var rows = Samples.Dense<float>(900, 333);
        var quantizer = Quantizer.Create<float>(rows.Row(0), 3, Seed);
        byte[] alone = new byte[rows.Rows * quantizer.CodeBytes];
        Parallel.For(0, rows.Rows, row =>
            quantizer.Encode<float>(rows.Row(row), alone.AsSpan(row * quantizer.CodeBytes, quantizer.CodeBytes)));
        Assert.Equal(alone, CodesOf(quantizer, rows, threads: 1));
        Assert.Equal(alone, CodesOf(quantizer, rows, threads: 5));
        Assert.Equal(alone, CodesOf(quantizer, rows.Copy<double>()));
    }

    [Fact]
    public void ASavedQuantizerGivesTheSameCodes()
    {
        using var folder = new TempFolder();
        var rows = Samples.Dense<float>(5, 70);
        foreach (var quantizer in new[] { Quantizer.Create<float>(rows.Row(0), 3, ulong.MaxValue), WithAxes(rows, 2) })
        {
            quantizer.Save(folder["codes.lowdim"]);
            Assert.Equal(CodesOf(quantizer, rows), CodesOf(Quantizer.Load(folder["codes.lowdim"]), rows));
        }
    }

    [Fact]
    public void ARowOfZerosStaysZeroBesideAnyCentre()
    {
        var quantizer = Quantizer.Create<float>(Samples.Dense<float>(1, 40).Row(0), 2);
        Assert.Equal(new float[40], quantizer.Apply(new DenseMatrix<float>(1, 40)).Values.ToArray());
    }

    [Theory]
    [InlineData(double.NaN, "column 8")]
    [InlineData(double.NegativeInfinity, "column 8")]
    [InlineData(1e200, "longer than 1e30")]
    public void AValueThatNoCodeHoldsIsNamed(double value, string cause)
    {
        var (quantizer, rows) = (Quantizer.Create(20, 4), Samples.Of<double>(6, 20, (i, j) => (i, j) == (4, 7) ? value : 1));
        string message = Assert.Throws<LowdimException>(() => CodesOf(quantizer, rows)).Message;
        Assert.Contains("row 5", message, StringComparison.OrdinalIgnoreCase);
        Assert.Contains(cause, message);
        Assert.Throws<LowdimException>(() => quantizer.Encode<double>(rows.Row(4), new byte[quantizer.CodeBytes]));
        Assert.Throws<LowdimException>(() => quantizer.PrepareQuery<double>(rows.Row(4), new float[quantizer.PreparedQueryLength]));
    }

    [Fact]
    public void WrongShapesAreRefused()
    {
        var quantizer = Quantizer.Create(20, 4);
        Assert.Contains("not 9", Assert.Throws<LowdimException>(() => Quantizer.Create(20, 9)).Message);
        Assert.Contains("not 0", Assert.Throws<LowdimException>(() => Quantizer.Create(0, 4)).Message);
        Assert.Throws<LowdimException>(() => quantizer.Encode<float>(new float[21], new byte[quantizer.CodeBytes]));
        Assert.Throws<ArgumentOutOfRangeException>(() => quantizer.Decode<float>(new byte[quantizer.CodeBytes - 1], new float[20]));
    }

    /// <summary>A quantizer with the first row for its one axis, and a segment of each kind.</summary>
    internal static Quantizer WithAxes(DenseMatrix<float> rows, int bits, ulong seed = Seed)
    {
        int third = rows.Columns / 3;
        SegmentShape[] shapes = [new(rows.Columns - (2 * third), bits), new(third, 2, LengthBytes: 2), new(third, 0, LengthBytes: 2)];
        return new(bits, seed, CenterLine.None, HouseholderBasis.Along(rows.Slice(0, 1)), third == 0 ? shapes[..1] : shapes);
    }

    private static byte[] CodesOf<T>(Quantizer quantizer, DenseMatrix<T> rows, int threads = 2)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        byte[] codes = new byte[rows.Rows * quantizer.CodeBytes];
        quantizer.Encode(rows, codes, new() { Threads = threads });
        return codes;
    }
}
