using Lowdim.Randomness;

namespace Lowdim;

/// <summary>The rows that a tiled check compares with every other row: all of them, or a simple random sample.</summary>
internal sealed class Anchors
{
    private readonly long[]? _numbers;

    private Anchors(long rows, long[]? numbers) => (Rows, _numbers) = (rows, numbers);

    public long Rows { get; }

    public long Count => _numbers?.Length ?? Rows;

    public bool AreAll => _numbers is null;

    /// <summary>The pairs that hold an anchor.</summary>
    public double Pairs => Count * (Rows - ((Count + 1.0) / 2));

    public static Anchors All(long rows) => new(rows, null);

    /// <summary>Every set of so many rows is as likely as any other (Floyd's algorithm), which the confidence bound needs.</summary>
    public static Anchors Draw(long rows, int count, ulong seed)
    {
        if (count >= rows - 1)
        {
            return All(rows);
        }

        var random = new RandomSequence(new(seed, Purpose.PairSample), row: 2);
        var drawn = new HashSet<long>(count);
        for (long last = rows - count; last < rows; last++)
        {
            _ = drawn.Add(random.NextBelow(last + 1)) || drawn.Add(last);
        }

        return new(rows, [.. drawn.Order()]);
    }

    public bool Contains(long row) => IndexOf(row) >= 0;

    /// <summary>The place of a row among the anchors, in rising order, or a negative number if it is not one.</summary>
    public int IndexOf(long row) => _numbers is null ? (int)row : Array.BinarySearch(_numbers, row);
}
