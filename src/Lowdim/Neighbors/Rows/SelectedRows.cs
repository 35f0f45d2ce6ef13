using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The rows that a filter allows in one state of an index.</summary>
internal sealed class SelectedRows
{
    private readonly ulong[] _bits;
    private CellMasks? _masks;

    /// <summary>From live slots in any order, which may repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SelectedRows(int slotCount, ReadOnlySpan<int> slots)
    {
        _bits = new ulong[Integers.DivideUp(slotCount, 64)];
        foreach (int slot in slots)
        {
            _bits[slot >> 6] |= 1UL << slot;
        }

        Slots = new int[_bits.Sum(BitOperations.PopCount)];
        for (int word = 0, next = 0; word < _bits.Length; word++)
        {
            for (ulong left = _bits[word]; left != 0; left &= left - 1)
            {
                Slots[next++] = (64 * word) + BitOperations.TrailingZeroCount(left);
            }
        }
    }

    public int[] Slots { get; }

    public bool Contains(int slot) => (_bits[slot >> 6] >> slot & 1) != 0;

    public CellMasks MasksIn(InvertedFile file) => _masks ??= new(file, Slots);
}
