using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Lowdim;

internal sealed partial class InvertedFile
{
    public const string Section = "cells";
    public const int MaxCells = 4096;

    public static InvertedFile Read(ModelReader file, int rows, int width, ulong seed)
    {
        var section = file.GetSection(Section);
        var quantizer = new CellQuantizer(width, section.GetInt32("bits", 1, Lowdim.Quantizer.MaxBits), seed);
        var centroids = Centroids.Read(file, section.GetInt32("cells", 1, MaxCells), width);
        int[] sizes = file.ReadArray<int>("cells_sizes", centroids.Count);
        int[] shared = file.ReadArray<int>("cells_copies", rows - sizes.Sum(size => (long)size), 2);
        if (Array.Exists(sizes, size => size < 0))
        {
            throw file.Damaged("a cell has a negative size");
        }

        var blocks = file.MapBytes("cells_blocks", Array.ConvertAll(sizes, size => Cell.BlockBytesFor(quantizer, size)));
        var records = file.MapBytes("cells_records", Array.ConvertAll(sizes, size => Cell.RecordBytesFor(quantizer, size)));
        Cell[] cells = [.. sizes.Select((size, cell) => new Cell(quantizer, size, blocks[cell], records[cell], isBorrowed: true))];
        var inverted = new InvertedFile(quantizer, centroids, cells, file.ReadArray<float>("cells_biases", centroids.PaddedCount));
        for (int i = 0, last = 0; i < shared.Length; last = shared[i], i += 2)
        {
            bool fits = shared[i] > last && shared[i] < rows && (uint)shared[i + 1] < shared[i];
            inverted.Shared.Join(shared[i], fits ? shared[i + 1] : throw file.Damaged("cells_copies.npy is out of order"));
        }

        return inverted;
    }

    /// <summary>Adds its arrays to the file and returns its section. If rows were removed, the others get new slots.</summary>
    public JsonObject Write(ModelWriter file, int[]? savedSlotOf)
    {
        int Saved(int slot) => savedSlotOf?[slot] ?? slot;
        ReadOnlyMemory<byte> RecordsOf(Cell cell)
        {
            Spilled?.ReleasePages();
            if (savedSlotOf is null)
            {
                return cell.Records;
            }

            byte[] records = cell.Records.ToArray();
            for (int start = 0; start < records.Length; start += quantizer.RecordBytes)
            {
                MemoryMarshal.Write(records.AsSpan(start), Saved(CellQuantizer.SlotIn(records.AsSpan(start))));
            }

            return records;
        }

        int[] shared = [.. Shared.Pairs.SelectMany(pair => new[] { Saved(pair.Slot), Saved(pair.First) })];
        centroids.Write(file);
        file.AddArray<int>("cells_sizes", Array.ConvertAll(cells, cell => cell.Count));
        file.AddArray<int>("cells_copies", shared, shared.Length / 2, 2);
        file.AddArray<float>("cells_biases", leastBiases);
        file.AddParts("cells_blocks", cells.Select(cell => cell.Blocks), cells.Sum(cell => (long)cell.Blocks.Length));
        file.AddParts("cells_records", cells.Select(RecordsOf), cells.Sum(cell => (long)cell.Records.Length));
        return new() { ["bits"] = quantizer.Bits, ["cells"] = cells.Length };
    }
}
