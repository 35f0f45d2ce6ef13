using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Codes by the cell of their nearest centroid. It knows a row only by its slot, and takes rotated points. Any number of threads may
/// read it, or one may change it.
/// </summary>
internal sealed partial class InvertedFile(CellQuantizer quantizer, Centroids centroids, Cell[] cells, float[] leastBiases)
{
    private List<(int Cell, int Place)>? _places;

    public CellQuantizer Quantizer => quantizer;

    public Centroids Centroids => centroids;

    public Cell[] Cells => cells;

    /// <summary>For each cell, padded as the centroids are, the least bias that one of its rows has had.</summary>
    public float[] LeastBiases => leastBiases;

    /// <summary>The number of codes.</summary>
    public int Count { get; private set; } = cells.Sum(cell => cell.Count);

    /// <summary>The temporary file that holds the records of a large build. It is unmapped when this is collected.</summary>
    public MappedFile? Spilled { get; init; }

    public SharedCodes Shared { get; } = new();

    // By slot, for the first row of each group. Searches without a filter never need it.
    private List<(int Cell, int Place)> Places => _places ?? LazyInitializer.EnsureInitialized(ref _places, FindPlaces);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Cell, int Place) PlaceOf(int slot) => Places[Shared.FirstOf(slot)];

    /// <summary>Writes a point's code and returns its cell. This changes nothing, so it can be done beside searches.</summary>
    public int Encode(ReadOnlySpan<float> point, float bias, int slot, Span<byte> code)
    {
        using var rounded = new Scratch<short>(quantizer.Width);
        using var distances = new Scratch<float>(centroids.PaddedCount);
        using var scratch = new CodeScratch(quantizer.Width);
        centroids.Measure(RoundedPoint.Of(point, rounded.Span), distances.Span);
        int cell = Lanes.IndexOfLeast(distances.Span);
        quantizer.Encode(point, bias, slot, centroids[cell], code, scratch);
        return cell;
    }

    public void Add(int cell, float bias, ReadOnlySpan<byte> code)
    {
        int slot = CellQuantizer.SlotIn(code[^quantizer.RecordBytes..]);
        if (cells[cell].Find(code) is int place)
        {
            Shared.Join(slot, CellQuantizer.SlotIn(cells[cell].Record(place)));
            Hand(cell, place, Shared.FirstOf(slot));
            return;
        }

        leastBiases[cell] = Math.Min(leastBiases[cell], bias);
        cells[cell].Add(code);
        Count++;
        Note(_places, slot, cell, cells[cell].Count - 1);
    }

    public void Remove(int slot)
    {
        var (cell, place) = PlaceOf(slot);
        if (Shared.Leave(slot) is int first)
        {
            Hand(cell, place, first);
            return;
        }

        cells[cell].RemoveAt(place);
        Count--;
        if (place < cells[cell].Count)
        {
            Note(_places, CellQuantizer.SlotIn(cells[cell].Record(place)), cell, place);
        }
    }

    /// <summary>Writes the point of a row as it was before the rotation, and returns the squared error to expect.</summary>
    public double Decode(int slot, Span<float> point)
    {
        var (cell, place) = PlaceOf(slot);
        return quantizer.Decode(cells[cell].Signs(place), Cell.BlockRows, cells[cell].Record(place), centroids[cell], point);
    }

    private static void Note(List<(int, int)>? places, int slot, int cell, int place)
    {
        if (places is not null)
        {
            CollectionsMarshal.SetCount(places, Math.Max(places.Count, slot + 1));
            places[slot] = (cell, place);
        }
    }

    private void Hand(int cell, int place, int slot)
    {
        cells[cell].SetSlot(place, slot);
        Note(_places, slot, cell, place);
    }

    private List<(int Cell, int Place)> FindPlaces()
    {
        var places = new List<(int, int)>(Count);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            for (int place = 0; place < cells[cell].Count; place++)
            {
                Note(places, CellQuantizer.SlotIn(cells[cell].Record(place)), cell, place);
            }
        }

        return places;
    }
}
