using System.Numerics;

namespace Lowdim;

/// <summary>A few rows, kept to see what codes do to their distances.</summary>
internal sealed class CodeSample<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxRows = 64;

    private readonly RowBlock<T> _rows;
    private readonly long[] _numbers;

    /// <summary>Copies rows from all over a block: of each run of <paramref name="every"/> rows, only the last is eligible.</summary>
    public CodeSample(RowBlock<T> block, Func<int, long> numberOf, int every = 1)
    {
        int available = block.Rows / every, count = Math.Min(available, MaxRows);
        int[] picked = [.. Enumerable.Range(0, count).Select(i => (i * available / count * every) + every - 1)];
        var rows = new RowCollector<T>(block.Columns, sparse: false, count);
        Array.ForEach(picked, row => rows.Add(block with { Labels = null }, row, 1));
        (_rows, _numbers) = (rows.ToBlock(), [.. picked.Select(numberOf)]);
    }

    public int Columns => _rows.Columns;

    /// <summary>What a quantizer does to all pairs of them, as a sample of so many rows.</summary>
    public Distortion Measure(Quantizer quantizer, long fileRows, RunOptions run)
    {
        var decoded = DenseMatrix<T>.Uninitialized(_rows.Rows, Columns);
        for (int i = 0; i < _rows.Rows; i++)
        {
            quantizer.ApplyBlock(_rows.Values.Slice(i, 1), decoded.Slice(i, 1), _numbers[i], run.Silent);
        }

        var (both, tally) = (new PairedBlock<T>(_rows, decoded, _numbers), new PairTally(eps: null));
        for (int i = 0; i < both.Rows; i++)
        {
            for (int j = i + 1; j < both.Rows; j++)
            {
                tally.Add(both.Measure(i, both, j, DistanceMetric.L2));
            }
        }

        return new(tally, new(), fileRows, exhaustive: both.Rows == fileRows);
    }
}
