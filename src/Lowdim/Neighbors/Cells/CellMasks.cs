using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Some rows of an <see cref="InvertedFile"/> as a bit for each code, block by block.</summary>
internal sealed class CellMasks
{
    private readonly int[] _firstBlocks;
    private readonly ulong[] _masks;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellMasks(InvertedFile file, ReadOnlySpan<int> slots)
    {
        _firstBlocks = new int[file.Cells.Length + 1];
        for (int cell = 0; cell < file.Cells.Length; cell++)
        {
            _firstBlocks[cell + 1] = _firstBlocks[cell] + file.Cells[cell].BlockCount;
        }

        (_masks, Biases) = (new ulong[_firstBlocks[^1]], new float[file.LeastBiases.Length]);
        Array.Fill(Biases, float.PositiveInfinity);
        foreach (int slot in slots)
        {
            var (cell, place) = file.PlaceOf(slot);
            _masks[_firstBlocks[cell] + (place / Cell.BlockRows)] |= 1UL << (place % Cell.BlockRows);
            Biases[cell] = file.LeastBiases[cell];
        }
    }

    /// <summary>The cells' least biases, but infinite for a cell with none of the rows, so that it is never probed.</summary>
    public float[] Biases { get; }

    public ReadOnlySpan<ulong> Of(int cell) => _masks.AsSpan(_firstBlocks[cell].._firstBlocks[cell + 1]);
}
