using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>One stored entry in a row of a sparse map.</summary>
internal readonly record struct MapEntry(int Output, float Weight);

/// <summary>A slab of a sparse map: for each input, the outputs that it is added to.</summary>
internal sealed unsafe class ScatterSlab(int columns, int expectedEntries) : LaneSlab(columns)
{
    private readonly int[] _starts = new int[Slab.Depth + 1];
    private readonly List<MapEntry> _entries = new(expectedEntries);
    private int _rows;

    public void Clear()
    {
        _entries.Clear();
        _rows = 0;
    }

    public void AddRow(ReadOnlySpan<MapEntry> entries)
    {
        foreach (var entry in entries)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)entry.Output, (uint)Columns);
        }

        _entries.AddRange(entries);
        _starts[++_rows] = _entries.Count;
    }

    public ReadOnlySpan<MapEntry> Row(int row) => CollectionsMarshal.AsSpan(_entries)[_starts[row].._starts[row + 1]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add<T, L>(int first, L* x, L* sums, L* table)
    {
        for (int i = 0; i < Math.Min(Step, _rows - first); i++)
        {
            var value = x[i];
            foreach (var entry in Row(first + i))
            {
                sums[entry.Output] += value * L.Broadcast(T.CreateTruncating(entry.Weight));
            }
        }
    }
}
