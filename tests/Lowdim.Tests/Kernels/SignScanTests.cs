using Lowdim.Kernels;

namespace Lowdim.Tests;

[Trait("Category", "Kernel")]
public class SignScanTests
{
    [Theory]
    [InlineData(8, false)]
    [InlineData(136, false)]
    [InlineData(SignScan.MaxBits, false)]
    [InlineData(SignScan.MaxBits, true)]
    public void SumsAreTheProductsOfTheSignsWithTheRoundedVector(int bits, bool fullScale)
    {
        // The vector lies on the 32 levels, so rounding loses nothing. At full scale the first two rows reach both ends of a sum.
        var random = new Random(bits);
        float[] vector = [.. Enumerable.Range(0, bits).Select(i => fullScale || i == 5 ? 15.5f : random.Next(32) - 15.5f)];
        var rows = Samples.Dense<float>(SignScan.BlockRows, bits);
        rows.Row(0).Fill(1);
        rows.Row(1).Fill(-1);
        var (block, code, sums) = (new byte[rows.Rows * bits / 8], new byte[bits / 8], new float[rows.Rows]);
        for (int row = 0; row < rows.Rows; row++)
        {
            Assert.Equal(
                rows.Row(row).ToArray().Sum(Math.Abs), SignScan.Encode(rows.Row(row), code), bits * bits * Samples.Epsilon<float>());
            SignScan.Store(code, row, block);
        }

        ulong[] tables = new ulong[code.Length * SignScan.TableWords];
        var (step, offset) = SignScan.MakeTables(vector, tables);
        SignScan.Sum(block, tables, sums);

        Assert.Equal(
            rows.ToRows().Select(row => row.Zip(vector, (x, y) => Math.Sign(x) * y).Sum()), sums.Select(sum => (step * sum) + offset));
    }
}
