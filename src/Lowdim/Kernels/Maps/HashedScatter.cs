using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// Adds a sparse row through a map that is never stored: the outputs are cut into blocks, and each input goes to one
/// place in each block, with a sign. Hashing a register of inputs costs less than one cache miss in a stored map would.
/// </summary>
internal sealed unsafe class HashedScatter
{
    // Inputs that are hashed together; a multiple of every vector width.
    private const int Batch = 64;

    private const int WordsPerCounter = 4;

    private readonly ulong _seed;
    private readonly uint _stream;
    private readonly int _outputs;
    private readonly int _blocks;
    private readonly uint[] _blockStarts;

    public HashedScatter(ulong seed, uint stream, int outputs, int blocks)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(blocks, outputs);
        (_seed, _stream, _outputs, _blocks) = (seed, stream, outputs, blocks);
        _blockStarts = new uint[blocks + WordsPerCounter];
        for (int block = 0; block < _blockStarts.Length; block++)
        {
            _blockStarts[block] = (uint)((long)block * outputs / blocks);
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(ReadOnlySpan<int> inputs, ReadOnlySpan<T> values, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sums.Length, _outputs);
        uint* batch = stackalloc uint[Batch];
        uint* slots = stackalloc uint[WordsPerCounter * Batch];
        T* signed = stackalloc T[2 * Batch];
        fixed (T* target = sums)
        {
            for (int first = 0; first < inputs.Length; first += Batch)
            {
                int count = Math.Min(Batch, inputs.Length - first);
                for (int i = 0; i < count; i++)
                {
                    batch[i] = (uint)inputs[first + i];
                    signed[2 * i] = values[first + i];
                    signed[(2 * i) + 1] = -signed[2 * i];
                }

                for (int block = 0; block < _blocks; block += WordsPerCounter)
                {
                    Locate(batch, count, block, slots);
                    Scatter(slots, count, _blocks - block, signed, target);
                }
            }
        }
    }

    /// <summary>The entries of one input's row, one for each block. Returns their number.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int GetRow(int input, Span<MapEntry> entries)
    {
        uint* batch = stackalloc uint[Batch];
        uint* slots = stackalloc uint[WordsPerCounter * Batch];
        batch[0] = (uint)input;
        for (int block = 0; block < _blocks; block++)
        {
            if (block % WordsPerCounter == 0)
            {
                Locate(batch, 1, block, slots);
            }

            uint slot = slots[block % WordsPerCounter * Batch];
            entries[block] = new((int)(slot >> 1), 1 - (2 * (int)(slot & 1)));
        }

        return _blocks;
    }

    // The blocks take turns. Within one, places repeat so soon that each addition would wait for an earlier store.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter<T>(uint* slots, int count, int blocksLeft, T* signed, T* sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (uint* end = slots + count; slots < end; slots++, signed += 2)
        {
            if (blocksLeft >= WordsPerCounter)
            {
                AddAt(slots[0], signed, sums);
                AddAt(slots[Batch], signed, sums);
                AddAt(slots[2 * Batch], signed, sums);
                AddAt(slots[3 * Batch], signed, sums);
                continue;
            }

            for (int word = 0; word < blocksLeft; word++)
            {
                AddAt(slots[word * Batch], signed, sums);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddAt<T>(nuint slot, T* signed, T* sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Written out, the address is folded into the load and the store.
        nuint place = slot >> 1;
        sums[place] = sums[place] + signed[slot & 1];
    }

    /// <summary>Gives each input a slot in each of four blocks: twice the output, plus one for a minus sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Locate(uint* inputs, int count, int firstBlock, uint* slots)
    {
        switch (Simd.Bits)
        {
            case 512: Locate<Register512<uint>>(inputs, count, firstBlock, slots); break;
            case 256: Locate<Register256<uint>>(inputs, count, firstBlock, slots); break;
            default: Locate<Register128<uint>>(inputs, count, firstBlock, slots); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate<W>(uint* inputs, int count, int firstBlock, uint* slots)
        where W : unmanaged, IRegister<W, uint>
    {
        var starts = _blockStarts.AsSpan(firstBlock, WordsPerCounter + 1);
        for (int i = 0; i < count; i += sizeof(W) / sizeof(uint))
        {
            var a = W.Broadcast((uint)firstBlock / WordsPerCounter);
            var b = *(W*)(inputs + i);
            var c = W.Broadcast(_stream);
            W d = default;
            Philox.Encrypt(_seed, ref a, ref b, ref c, ref d);
            *(W*)(slots + i) = Slot(a, starts[0], starts[1]);
            *(W*)(slots + i + Batch) = Slot(b, starts[1], starts[2]);
            *(W*)(slots + i + (2 * Batch)) = Slot(c, starts[2], starts[3]);
            *(W*)(slots + i + (3 * Batch)) = Slot(d, starts[3], starts[4]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static W Slot<W>(W word, uint start, uint end)
        where W : unmanaged, IRegister<W, uint> =>
        ((W.Broadcast(start) + W.MultiplyHigh(word, end - start)) << 1) | (word & W.Broadcast(1));
}
