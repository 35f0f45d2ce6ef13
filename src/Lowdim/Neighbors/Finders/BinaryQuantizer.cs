using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// After a random rotation, a row is kept as the signs s of its offset r from the centroid of its cell. For a query's offset q,
/// |r|^2 (s.q) / (s.r) estimates r.q without bias (RaBitQ; Gao and Long, 2024), and so gives an estimate of the squared distance.
/// A probe scans one cell. This is the form in which version 0.1.0 saved the signs method. It is only read, and an
/// <see cref="InvertedFile"/> takes its place at the first change.
/// </summary>
internal sealed class BinaryQuantizer : CandidateFinder
{
    private const int Block = SignScan.BlockRows;
    private const int RotationRounds = 3;
    private const int MaxCells = 2048;

    private readonly Rotation<float> _rotation;
    private readonly CoarseQuantizer _cells;
    private readonly int _bits;

    // A cell fills whole blocks. A place that holds no row has an infinite squared length.
    private readonly int[] _firstBlocks;
    private readonly Memory<byte> _codes;
    private readonly Memory<int> _rows;

    // For each block, |r|^2 of its rows and then |r|^2 / (s.r).
    private readonly Memory<float> _lengths;

    private BinaryQuantizer(
        CoarseQuantizer cells, ulong seed, int[] firstBlocks, Memory<byte> codes, Memory<int> rows, Memory<float> lengths)
    {
        (_cells, _firstBlocks, _codes, _rows, _lengths) = (cells, firstBlocks, codes, rows, lengths);
        _rotation = new(cells.Centroids.Columns, RotationRounds, seed);
        _bits = BitsFor(cells.Centroids.Columns);
    }

    public override int MaxProbes => _cells.Count;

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
