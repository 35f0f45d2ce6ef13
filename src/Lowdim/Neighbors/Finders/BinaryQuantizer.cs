using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// After a random rotation, a row is kept as the signs s of its offset r from the centroid of its cell. For a query's offset q,
/// |r|^2 (s.q) / (s.r) estimates r.q without bias (RaBitQ; Gao and Long, 2024), and so gives an estimate of the squared distance.
/// A probe scans one cell.
/// </summary>
internal sealed class BinaryQuantizer : CandidateFinder
{
    public const int MaxTrainingRows = MaxCells * TrainingRowsPerCell;

    private const int Block = SignScan.BlockRows;
    private const int RotationRounds = 3;
    private const int MaxCells = 2048;
    private const int MinCellRows = 128;
    private const int TrainingRowsPerCell = 32;

    private readonly Rotation<float> _rotation;
    private readonly InvertedFile _cells;
    private readonly int _bits;

    // A cell fills whole blocks. A place that holds no row has an infinite squared length.
    private readonly int[] _firstBlocks;
    private readonly Memory<byte> _codes;
    private readonly Memory<int> _rows;

    // For each block, |r|^2 of its rows and then |r|^2 / (s.r).
    private readonly Memory<float> _lengths;

    private BinaryQuantizer(InvertedFile cells, ulong seed, int[] firstBlocks, Memory<byte> codes, Memory<int> rows, Memory<float> lengths)
    {
        (_cells, _firstBlocks, _codes, _rows, _lengths) = (cells, firstBlocks, codes, rows, lengths);
        _rotation = new(cells.Centroids.Columns, RotationRounds, seed);
        _bits = BitsFor(cells.Centroids.Columns);
    }

    public override int MaxProbes => _cells.Count;

    public static BinaryQuantizer Build(Points points, ulong seed, RunOptions run)
    {
        var rotation = new Rotation<float>(points.Width, RotationRounds, seed);
        int cellCount = Math.Clamp(Math.Min((int)Math.Sqrt(points.Count), points.Count / MinCellRows), 1, MaxCells);
        var rotated = points with
        {
            Place = (row, point) =>
            {
                points.Place(row, point);
                rotation.Apply(point, point, default);
            },
        };
        var cells = InvertedFile.Fit(rotated.Sample(Math.Max(cellCount * TrainingRowsPerCell, 1024), run), cellCount, run);

        int bytes = BitsFor(points.Width) / 8;
        var (cellOf, codes) = (new int[points.Count], new byte[LengthFor(points.Count, bytes)]);
        var lengths = new (float Squared, float Factor)[points.Count];
        rotated.ForBlocks(run, (first, block) =>
        {
            cells.Assign(block, cellOf.AsSpan(first, block.Rows));
            for (int row = first; row < first + block.Rows; row++)
            {
                var offset = block.Row(row - first);
                Elementwise.AddScaled(cells.Centroids.Row(cellOf[row]), -1, offset);
                float squared = Elementwise.Dot<float>(offset, offset);
                float alongSigns = SignScan.Encode(offset, codes.AsSpan(row * bytes, bytes));
                lengths[row] = (squared, alongSigns > 0 ? squared / alongSigns : 0);
            }
        });
        return ByCell(cells, seed, cellOf, codes, lengths);
    }

    public static BinaryQuantizer Read(ModelReader file, ModelSection section, int width, ulong seed)
    {
        int count = section.GetInt32("cells", 1, MaxCells), blocks = section.GetInt32("blocks", min: 1);
        return new(
            new(new(count, width, file.ReadArray<float>("signs_centers", count, width))),
            seed,
            file.ReadArray<int>("signs_first_blocks", count + 1),
            file.MapArray<byte>("signs_codes", blocks, BitsFor(width) / 8, Block),
            file.MapArray<int>("signs_rows", blocks, Block),
            file.MapArray<float>("signs_lengths", blocks, 2, Block));
    }

    public override JsonObject Write(ModelWriter file)
    {
        int blocks = _firstBlocks[^1];
        file.AddArray<float>("signs_centers", _cells.Centroids.Values, _cells.Count, _cells.Centroids.Columns);
        file.AddArray<int>("signs_first_blocks", _firstBlocks);
        file.AddArray<byte>("signs_codes", _codes, blocks, _bits / 8, Block);
        file.AddArray<int>("signs_rows", _rows, blocks, Block);
        file.AddArray<float>("signs_lengths", _lengths, blocks, 2, Block);
        return new() { ["bits"] = _bits, ["cells"] = _cells.Count, ["blocks"] = blocks };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Offer(ReadOnlySpan<float> point, int probes, Shortlist list)
    {
        using var buffer = new Scratch<float>(2 * point.Length);
        using var nearest = new Scratch<long>(probes);
        using var tables = new Scratch<ulong>(_bits / 8 * SignScan.TableWords);
        Span<float> rotated = buffer.Span[..point.Length], offset = buffer.Span[point.Length..];
        _rotation.Apply(point, rotated, default);
        _cells.FindNearest(rotated, nearest.Span);
        long blocks = 0;
        foreach (long key in nearest.Span)
        {
            int cell = ScoreKeys.Row(key);
            rotated.CopyTo(offset);
            Elementwise.AddScaled(_cells.Centroids.Row(cell), -1, offset);
            Scan(cell, offset, tables.Span, list);
            blocks += _firstBlocks[cell + 1] - _firstBlocks[cell];
        }

        return (point.Length * (3 + (0.08 * _cells.Count) + (0.8 * probes))) + (8 * _cells.Count) + (blocks * (30 + (0.25 * _bits)));
    }

    private static int BitsFor(int width) => Math.Min(width, SignScan.MaxBits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BinaryQuantizer ByCell(
        InvertedFile cells, ulong seed, int[] cellOf, byte[] rowCodes, (float Squared, float Factor)[] rowLengths)
    {
        var (next, firstBlocks, bytes) = (new int[cells.Count], new int[cells.Count + 1], rowCodes.Length / cellOf.Length);
        foreach (int cell in cellOf)
        {
            next[cell]++;
        }

        for (int cell = 0; cell < cells.Count; cell++)
        {
            firstBlocks[cell + 1] = firstBlocks[cell] + Integers.DivideUp(next[cell], Block);
            next[cell] = firstBlocks[cell] * Block;
        }

        int places = firstBlocks[^1] * Block;
        var (codes, rows, lengths) = (new byte[LengthFor(places, bytes)], new int[places], new float[2 * places]);
        for (int block = 0; block < firstBlocks[^1]; block++)
        {
            lengths.AsSpan(2 * block * Block, Block).Fill(float.PositiveInfinity);
        }

        for (int row = 0; row < cellOf.Length; row++)
        {
            var (block, place) = Math.DivRem(next[cellOf[row]]++, Block);
            SignScan.Store(rowCodes.AsSpan(row * bytes, bytes), place, codes.AsSpan(block * Block * bytes));
            rows[(block * Block) + place] = row;
            (lengths[(2 * block * Block) + place], lengths[(((2 * block) + 1) * Block) + place]) = rowLengths[row];
        }

        return new(cells, seed, firstBlocks, codes, rows, lengths);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(int cell, ReadOnlySpan<float> offset, Span<ulong> tables, Shortlist list)
    {
        var codes = _codes.Span;
        var allLengths = _lengths.Span;
        var rows = _rows.Span;
        int blockBytes = Block * _bits / 8;
        var (step, shift) = SignScan.MakeTables(offset[.._bits], tables);
        var squared = new Vector<float>(Elementwise.Dot(offset, offset));
        Span<float> sums = stackalloc float[Block];
        for (int block = _firstBlocks[cell]; block < _firstBlocks[cell + 1]; block++)
        {
            SignScan.Sum(codes.Slice(block * blockBytes, blockBytes), tables, sums);
            var lengths = allLengths.Slice(2 * block * Block, 2 * Block);
            for (int i = 0; i < Block; i += Vector<float>.Count)
            {
                var twiceAlongSigns = (new Vector<float>(sums[i..]) * (2 * step)) + new Vector<float>(2 * shift);
                var estimates = new Vector<float>(lengths[i..]) + squared - (new Vector<float>(lengths[(Block + i)..]) * twiceAlongSigns);
                if (Vector.LessThanOrEqualAny(estimates, new(list.Limit)))
                {
                    estimates.CopyTo(sums[i..]);
                    for (int place = i; place < i + Vector<float>.Count; place++)
                    {
                        list.Offer(rows[(block * Block) + place], sums[place]);
                    }
                }
            }
        }
    }
}
