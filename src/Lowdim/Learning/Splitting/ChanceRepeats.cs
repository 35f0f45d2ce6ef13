using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Tells a table of a few categories or small counts, whose rows repeat by chance and will do so in new data, from one with copies.
/// It makes up rows from the halves of two real ones. Only in the first kind of table do those often exist already.
/// </summary>
internal static class ChanceRepeats
{
    private const int Pairs = 500;

    // Columns depend on each other, so a made-up row exists less often than a new real one would.
    private const double Slack = 5;

    // Among so many columns, rows that differ in two are two values of one category.
    private const int ManyColumns = 10;

    /// <summary>Whether chance accounts for <paramref name="repeats"/> rows that equal earlier ones.</summary>
    public static bool Explain<T>(RowMatrix<T> rows, int repeats, ulong seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ulong[] hashes = [.. Enumerable.Range(0, rows.Rows).Select(row => HashOf(rows, row))];
        var (known, random) = (hashes.ToHashSet(), new RandomSequence(new(seed, Purpose.HeldOutRows), row: 1));
        var (tried, found) = (0, 0);
        for (int pair = 0; pair < Pairs; pair++)
        {
            var (first, second) = ((int)random.NextBelow(rows.Rows), (int)random.NextBelow(rows.Rows));
            var changes = Changes(rows, first, second);
            ulong mixed = changes.Take((changes.Count + (pair % 2)) / 2).Aggregate(
                hashes[first], (hash, change) => hash - HashOf(change.Column, change.From) + HashOf(change.Column, change.To));
            bool exists = changes switch
            {
                [] => false,
                [_] or [_, _] when rows.Columns >= ManyColumns => true,
                [var only] => double.IsInteger(only.From) && double.IsInteger(only.To),
                _ => known.Contains(mixed),
            };
            (tried, found) = (tried + Math.Sign(changes.Count), found + (exists ? 1 : 0));
        }

        return Slack * found * rows.Rows >= (double)repeats * tried;
    }

    /// <summary>The columns in which two rows differ, in rising order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<(int Column, double From, double To)> Changes<T>(RowMatrix<T> rows, int first, int second)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var changes = new List<(int, double, double)>();
        Span<T> a = rows.Stored(first), b = rows.Stored(second);
        ReadOnlySpan<int> aColumns = rows.StoredColumns(first), bColumns = rows.StoredColumns(second);
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            var (left, right) = (i < a.Length ? aColumns.At(i) : int.MaxValue, j < b.Length ? bColumns.At(j) : int.MaxValue);
            var (from, to) = (left <= right ? a[i++] : T.Zero, right <= left ? b[j++] : T.Zero);
            if (from != to)
            {
                changes.Add((Math.Min(left, right), double.CreateTruncating(from), double.CreateTruncating(to)));
            }
        }

        return changes;
    }

    // A sum over the cells, so that changing one needs no pass over the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong HashOf<T>(RowMatrix<T> rows, int row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ulong hash = 0;
        var values = rows.Stored(row);
        var columns = rows.StoredColumns(row);
        for (int i = 0; i < values.Length; i++)
        {
            hash += HashOf(columns.At(i), double.CreateTruncating(values[i]));
        }

        return hash;
    }

    private static ulong HashOf(int column, double value)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        ulong high = Math.BigMul(BitConverter.DoubleToUInt64Bits(value) ^ ((ulong)column * Odd), Odd, out ulong low);
        return value == 0 ? 0 : Math.BigMul(high ^ low, Odd, out low) ^ low;
    }
}
