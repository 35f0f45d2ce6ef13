using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Some rows of an <see cref="InvertedFile"/> as a bit for each code, block by block.</summary>
internal sealed class CellMasks
{
    // On sentence vectors, images and patches, 0.35 brought the recall of a tenth of the rows down to that of all.
    private const double MaxNarrowing = 0.2;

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

        double spread = (double)Biases.Count(float.IsFinite) / file.Cells.Length;
        Narrowing = (float)(1 - (MaxNarrowing * spread * Math.Clamp(Math.Log10((double)file.Count / slots.Length), 0, 1)));
    }

    /// <summary>The cells' least biases, but infinite for a cell with none of the rows, so that it is never probed.</summary>
    public float[] Biases { get; }

    /// <summary>
    /// The share of the usual way beyond the nearest cell that a search goes. Few rows that are spread over all cells put the last
    /// candidate further off, but not its cell.
    /// </summary>
    public float Narrowing { get; }

    public ReadOnlySpan<ulong> Of(int cell) => _masks.AsSpan(_firstBlocks[cell].._firstBlocks[cell + 1]);
}
