using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>A slab that <see cref="LaneProduct"/> multiplies by, with one input row in each lane.</summary>
internal abstract unsafe class LaneSlab(int columns)
{
    /// <summary>The inputs that one call of <see cref="Add"/> takes.</summary>
    public const int Step = 32;

    /// <summary>The most table entries that a slab may use while it adds.</summary>
    public const int TableEntries = 324;

    public int Columns { get; } = columns;

    /// <summary>Adds x[i] times row (first + i) of the slab to <paramref name="sums"/>, for i below <see cref="Step"/>.</summary>
    public abstract void Add<T, L>(int first, L* x, L* sums, L* table)
        where T : unmanaged, IFloatingPointIeee754<T>
        where L : unmanaged, ILanes<L, T>;

    /// <summary>Adds the table entry that some bits of a word choose, found with one rotation and one mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void AddEntry<T, L>(ref L sum, L* table, int firstEntry, ulong word, int firstBit, int bits)
        where L : unmanaged, ILanes<L, T>
    {
        int scale = BitOperations.Log2((uint)sizeof(L));
        ulong offset = BitOperations.RotateRight(word, firstBit - scale) & (((1UL << bits) - 1) << scale);
        L.AddStored(ref sum, (byte*)table, (nuint)offset, firstEntry * sizeof(L));
    }
}
