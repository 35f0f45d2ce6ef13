using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// A slab of +1 and -1 at one bit an entry. All signed sums of 5 or 6 inputs go in a table, and each output then takes
/// 32 inputs in 6 look-ups. The tables fill 16 KB, half of L1.
/// </summary>
internal sealed unsafe class SignSlab(int columns) : LaneSlab(columns)
{
    public const int RowsPerWord = 32;

    private readonly uint[] _words = new uint[Slab.Depth / RowsPerWord * columns];

    /// <summary>For each column, the word that holds <paramref name="row"/> in bit row % 32. A set bit is -1.</summary>
    public Span<uint> WordsOf(int row) => _words.AsSpan(row / RowsPerWord * Columns, Columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add<T, L>(int first, L* x, L* sums, L* table)
    {
        Tabulate<T, L>(x, 6, table);
        Tabulate<T, L>(x + 6, 6, table + 64);
        for (int group = 0; group < 4; group++)
        {
            Tabulate<T, L>(x + 12 + (5 * group), 5, table + 128 + (32 * group));
        }

        fixed (uint* words = WordsOf(first))
        {
            LookUp<T, L>(words, words + Columns, table, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp<T, L>(uint* words, uint* end, L* table, L* sums)
        where L : unmanaged, ILanes<L, T>
    {
        // Loads are what binds, so two outputs share one for their words.
        for (; words + 1 < end; words += 2, sums += 2)
        {
            ulong pair = *(ulong*)words;
            AddWord<T, L>(pair, 0, table, sums);
            AddWord<T, L>(pair, RowsPerWord, table, sums + 1);
        }

        if (words < end)
        {
            AddWord<T, L>(*words, 0, table, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWord<T, L>(ulong words, int firstBit, L* table, L* target)
        where L : unmanaged, ILanes<L, T>
    {
        var sum = *target;
        AddEntry<T, L>(ref sum, table, 0, words, firstBit, 6);
        AddEntry<T, L>(ref sum, table, 64, words, firstBit + 6, 6);
        AddEntry<T, L>(ref sum, table, 128, words, firstBit + 12, 5);
        AddEntry<T, L>(ref sum, table, 160, words, firstBit + 17, 5);
        AddEntry<T, L>(ref sum, table, 192, words, firstBit + 22, 5);
        AddEntry<T, L>(ref sum, table, 224, words, firstBit + 27, 5);
        *target = sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tabulate<T, L>(L* x, int inputs, L* table)
        where L : unmanaged, ILanes<L, T>
    {
        // Every eighth entry first gets the sum of the inputs from the fourth on; the first three are added in registers.
        table[0] = x[3];
        table[8] = default(L) - x[3];
        for (int input = 4; input < inputs; input++)
        {
            var value = x[input];
            for (L* entry = table, end = table + (1 << input); entry < end; entry += 8)
            {
                entry[1 << input] = *entry - value;
                *entry += value;
            }
        }

        var (sum, difference, third) = (x[1] + x[0], x[1] - x[0], x[2]);
        for (L* entry = table, end = table + (1 << inputs); entry < end; entry += 8)
        {
            var (plus, minus) = (*entry + third, *entry - third);
            entry[0] = plus + sum;
            entry[1] = plus + difference;
            entry[2] = plus - difference;
            entry[3] = plus - sum;
            entry[4] = minus + sum;
            entry[5] = minus + difference;
            entry[6] = minus - difference;
            entry[7] = minus - sum;
        }
    }
}
