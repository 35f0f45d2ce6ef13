using Lowdim.Kernels;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class SignPlaneTests
{
    public static MatrixTheoryData<int, int> WidthsAndBits => new([32, 96, 2112], [1, 2, 5, 8]);

    [Theory]
    [MemberData(nameof(WidthsAndBits))]
    public void PackedLevelsComeBackAndMultiplyAsInAPlainLoop(int width, int bits)
    {
        var random = new Random(width + bits);
        byte[] numbers = [.. Enumerable.Range(0, width).Select(i => (byte)(i < 2 ? i * ((1 << bits) - 1) : random.Next(1 << bits)))];
        float[] levels = Array.ConvertAll(numbers, number => number - Levels.Middle(bits));
        short[] vector = [.. Enumerable.Range(0, width).Select(_ => (short)random.Next(-700, 700))];
        var (signs, block, magnitudes) = (new byte[width / 8], new byte[width * 8], new byte[(bits - 1) * width / 8]);
        SignScan.Encode(levels, signs);
        SignScan.Store(signs, row: 37, block);
        SignPlanes.Pack(numbers, bits, magnitudes);

        float[] unpacked = new float[width];
        SignPlanes.Unpack(block.AsSpan(SignScan.PlaceOf(37)), SignScan.BlockRows, magnitudes, unpacked);
        Assert.Equal(levels, unpacked);
        Assert.Equal(
            levels.Zip(vector, (level, value) => (level - 0.5) * value).Sum(),
            LevelProduct.Of(vector, block.AsSpan(SignScan.PlaceOf(37)), SignScan.BlockRows, magnitudes));
    }

    [Theory]
    [InlineData(32)]
    [InlineData(384)]
    [InlineData(4160)]
    public void AScreenScoresEachRowToWithinTheRoundingOfItsTables(int width)
    {
        const int Rows = SignScan.BlockRows;
        var (rows, vector) = (Samples.Dense<float>(Rows, width), Samples.Dense<float>(1, width, seed: 2).Values.ToArray());
        vector.CopyTo(rows.Row(0));
        var (block, signs, scores) = (new byte[Rows * ((width / 8) + 8)], new byte[width / 8], new float[Rows]);
        for (int row = 0; row < Rows; row++)
        {
            SignScan.Encode(rows.Row(row), signs);
            SignScan.Store(signs, row, block);
            BitConverter.TryWriteBytes(block.AsSpan((width * 8) + (4 * row)), (float)row);
            BitConverter.TryWriteBytes(block.AsSpan((width * 8) + (4 * (Rows + row))), 2f);
        }

        ulong[] tables = new ulong[signs.Length * SignScan.TableWords];
        var (step, offset) = SignPlanes.MakeTables(vector, tables);
        ulong[] open = [~2UL];
        SignPlanes.Screen(block, tables, step, offset, limit: 30, open, scores);

        double deviation = 2 * step * Math.Sqrt(width / 4 / 12.0);
        Assert.All(rows.ToRows(), (values, row) =>
        {
            Assert.Equal(row - (2 * values.Zip(vector, (x, y) => Math.Sign(x) * y).Sum()), scores[row], 4.5 * deviation);
            Assert.Equal(scores[row] <= 30 && row != 1, (open[0] >> row & 1) == 1);
        });
    }

    [Fact]
    public void RoundedVectorsMultiplyExactlyAtTheirFullLength()
    {
        const int Rows = 2 * ShortVectors.PanelRows, Width = 96;
        var rows = Samples.Of<float>(
            Rows, Width, (row, column) => row == 1 ? (column == 5 ? -3 : 0) : Math.Sin(row * (column + 1.0)) * row);
        var (panels, products, rounded) = (new short[Rows * Width], new int[9 * Rows], new short[Rows][]);
        for (int row = 0; row < Rows; row++)
        {
            float unit = ShortVectors.Round(rows.Row(row), rounded[row] = new short[Width]);
            Assert.All(rounded[row], (value, column) => Assert.Equal(rows[row, column], value * unit, 0.51 * unit));
            ShortVectors.SetRow(panels, row, rounded[row]);
        }

        short[][] vectors = [rounded[1], .. rounded[70..78]];
        ShortVectors.Products(panels, Width, [.. vectors.SelectMany(vector => vector)], products);
        Assert.Equal(
            vectors.SelectMany(vector => rounded.Select(row => row.Zip(vector, (x, y) => (long)x * y).Sum())),
            products.Select(product => (long)product));
        Assert.All(vectors, vector => Assert.Equal((vector.Sum(x => x), vector.Sum(x => x * x)), ShortVectors.SumsOf(vector)));
    }
}
