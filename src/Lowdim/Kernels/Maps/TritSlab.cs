using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// A slab of 0, +1 and -1 at two bits an entry. A byte holds four of them in base 3, and chooses one of the 81 sums of
/// four inputs from a table.
/// </summary>
internal sealed unsafe class TritSlab(int columns) : LaneSlab(columns)
{
    public const int RowsPerByte = 4;
    public const int RowsPerWord = 16;
    public const int Codes = 81;

    private readonly uint[] _words = new uint[Slab.Depth / RowsPerWord * columns];

    /// <summary>For each column, the word that holds <paramref name="row"/>. The digits 0, 1, 2 are 0, +1, -1.</summary>
    public Span<uint> WordsOf(int row) => _words.AsSpan(row / RowsPerWord * Columns, Columns);

    /// <summary>Where the byte that holds <paramref name="row"/> starts in its word.</summary>
    public static int FirstBitOf(int row) => row % RowsPerWord / RowsPerByte * 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add<T, L>(int first, L* x, L* sums, L* table)
    {
        for (int row = 0; row < Step; row += RowsPerWord)
        {
            for (int group = 0; group < RowsPerWord / RowsPerByte; group++)
            {
                Tabulate<T, L>(x + row + (group * RowsPerByte), table + (group * Codes));
            }

            fixed (uint* words = WordsOf(first + row))
            {
                LookUp<T, L>(words, words + Columns, table, sums);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp<T, L>(uint* words, uint* end, L* table, L* sums)
        where L : unmanaged, ILanes<L, T>
    {
        for (; words < end; words++, sums++)
        {
            ulong word = *words;
            var sum = *sums;
            AddEntry<T, L>(ref sum, table, 0, word, 0, 8);
            AddEntry<T, L>(ref sum, table, Codes, word, 8, 8);
            AddEntry<T, L>(ref sum, table, 2 * Codes, word, 16, 8);
            AddEntry<T, L>(ref sum, table, 3 * Codes, word, 24, 8);
            *sums = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tabulate<T, L>(L* x, L* table)
        where L : unmanaged, ILanes<L, T>
    {
        Branch<T, L>(table, 27, default, x[3]);
        for (L* entry = table; entry < table + Codes; entry += 27)
        {
            Branch<T, L>(entry, 9, *entry, x[2]);
        }

        var (first, second) = (x[0], x[1]);
        for (L* entry = table; entry < table + Codes; entry += 9)
        {
            var rest = *entry;
            Branch<T, L>(entry, 1, rest, first);
            Branch<T, L>(entry + 3, 1, rest + second, first);
            Branch<T, L>(entry + 6, 1, rest - second, first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Branch<T, L>(L* entry, int step, L rest, L value)
        where L : unmanaged, ILanes<L, T>
    {
        entry[0] = rest;
        entry[step] = rest + value;
        entry[2 * step] = rest - value;
    }
}
