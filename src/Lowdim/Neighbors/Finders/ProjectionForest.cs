using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Trees that halve the rows at the median of one random direction a level; a row is scored by the number of trees that put it
/// beside the query (MRPT; Hyvönen et al., 2016). The directions are coordinates of fast random rotations. The probes are the
/// leaves that each tree gives: 1, 2, 4, ... by stopping that much higher up.
/// </summary>
internal sealed class ProjectionForest : CandidateFinder
{
    private const int Trees = 64;
    private const int MinLeafRows = 32;
    private const int RotationRounds = 3;

    // Building holds so many coordinates of every row at a time.
    private const int MaxDirectionsPerRotation = 256;

    private readonly int _count;
    private readonly int _depth;
    private readonly int _treesPerRotation;
    private readonly Rotation<float>[] _rotations;

    // For each tree: the split of each node, numbered from 1 as in a heap, and the rows in the order of the leaves.
    private readonly Memory<float> _splits;
    private readonly Memory<int> _rows;

    private ProjectionForest(int count, int width, int depth, ulong seed, Memory<float> splits, Memory<int> rows)
    {
        (_count, _depth, _splits, _rows) = (count, depth, splits, rows);
        _treesPerRotation = Math.Min(width, MaxDirectionsPerRotation) / depth;
        _rotations = [.. Enumerable.Range(0, Integers.DivideUp(Trees, _treesPerRotation))
            .Select(i => new Rotation<float>(width, RotationRounds, seed + ((ulong)i << 32)))];
    }

    public override int MaxProbes => 1 << (_depth - 1);

    public static ProjectionForest Build(Points points, ulong seed, RunOptions run)
    {
        int depth = Math.Max(1, BitOperations.Log2((uint)(points.Count / MinLeafRows)));
        var forest =
            new ProjectionForest(
                points.Count, points.Width, depth, seed, new float[Trees << depth], new int[LengthFor(points.Count, Trees)]);
        float[][] directions =
            [.. Enumerable.Range(0, Math.Min(Trees, forest._treesPerRotation) * depth).Select(_ => new float[points.Count])];
        for (int i = 0; i < forest._rotations.Length; i++)
        {
            var (rotation, firstTree) = (forest._rotations[i], i * forest._treesPerRotation);
            points.ForBlocks(run.Silent, (first, block) => Project(rotation, block, first, directions));
            Work.For(
                Math.Min(forest._treesPerRotation, Trees - firstTree),
                run.Part((double)i / forest._rotations.Length, 1.0 / forest._rotations.Length),
                tree => forest.Grow(firstTree + tree, directions.AsSpan(tree * depth, depth)));
        }

        return forest;
    }

    public static ProjectionForest Read(ModelReader file, ModelSection section, int rows, int width, ulong seed)
    {
        int trees = section.GetInt32("trees", Trees, Trees), depth = section.GetInt32("depth", 1, 24);
        var splits = file.MapArray<float>("forest_splits", trees, 1 << depth);
        return new(rows, width, depth, seed, splits, file.MapArray<int>("forest_rows", trees, rows));
    }

    public override JsonObject Write(ModelWriter file)
    {
        file.AddArray<float>("forest_splits", _splits, Trees, 1 << _depth);
        file.AddArray<int>("forest_rows", _rows, Trees, _count);
        return new() { ["trees"] = Trees, ["depth"] = _depth };
    }

    public override int ProbesAfter(int probes) => 2 * probes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Offer(ReadOnlySpan<float> point, int probes, Shortlist list)
    {
        using var rotated = new Scratch<float>(point.Length);
        var votes = VoteCounts.Start(_count);
        int levels = _depth - BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)probes));
        for (int tree = 0; tree < Trees; tree++)
        {
            if (tree % _treesPerRotation == 0)
            {
                _rotations[tree / _treesPerRotation].Apply(point, rotated.Span, default);
            }

            var splits = _splits.Span[(tree << _depth)..];
            var rows = _rows.Span.Slice(tree * _count, _count);
            int node = 1;
            foreach (float value in rotated.Span.Slice(tree % _treesPerRotation * _depth, levels))
            {
                bool upper = value >= splits[node];
                rows = upper ? rows[(rows.Length / 2)..] : rows[..(rows.Length / 2)];
                node = (2 * node) + (upper ? 1 : 0);
            }

            votes.Vote(rows);
        }

        return (3.0 * point.Length * _rotations.Length) + (Trees * (60 + (10 * levels))) + votes.Count(list);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(Rotation<float> rotation, DenseMatrix<float> block, int firstRow, float[][] directions)
    {
        for (int row = 0; row < block.Rows; row++)
        {
            var point = block.Row(row);
            rotation.Apply(point, point, default);
            for (int i = 0; i < directions.Length; i++)
            {
                directions[i][firstRow + row] = point[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(Span<long> keys, ReadOnlySpan<float[]> directions, int node, Span<float> splits)
    {
        if (directions.IsEmpty || keys.IsEmpty)
        {
            return;
        }

        float[] values = directions[0];
        foreach (ref long key in keys)
        {
            key = ScoreKeys.Of(values[ScoreKeys.Row(key)], ScoreKeys.Row(key));
        }

        int half = keys.Length / 2;
        ScoreKeys.Select(keys, half);
        splits[node] = ScoreKeys.Score(keys[half]);
        Split(keys[..half], directions[1..], 2 * node, splits);
        Split(keys[half..], directions[1..], (2 * node) + 1, splits);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(int tree, ReadOnlySpan<float[]> directions)
    {
        using var buffer = new Scratch<long>(_count);
        var keys = buffer.Span;
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = ScoreKeys.Of(0, row);
        }

        Split(keys, directions, 1, _splits.Span[(tree << _depth)..]);
        var rows = _rows.Span.Slice(tree * _count, _count);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = ScoreKeys.Row(keys[i]);
        }
    }
}
