using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Compares queries with every code. Integer products rule most rows out under a bound on their rounding, and the rest get the
/// quantizer's own estimate, so the answer is that of a plain loop over the estimates.
/// </summary>
internal static class CodeScan
{
    private const int MaxTileRows = 256;

    // A tile of codes stays in L2 while all queries meet it.
    private const int TileValues = 1 << 19;

    /// <summary>For each query the <paramref name="top"/> nearest rows of the blocks, which must have at least one.</summary>
    public static Neighbor[][] Find<T>(
        Quantizer quantizer, IEnumerable<ScanBlock> blocks, DenseMatrix<T> queries, int top, SearchMetric metric, RunOptions run,
        Func<int, Predicate<int>>? skippedBy = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        run = run.Silent;
        var groups = new Group[Integers.DivideUp(queries.Rows, BitPlane.QueryGroup)];
        Work.For(groups.Length, run, number =>
        {
            int first = number * BitPlane.QueryGroup;
            uint[][] words = Array.ConvertAll(quantizer.Segments, part => new uint[Levels.Padded(part.Columns) / 4 * BitPlane.QueryGroup]);
            var members = new ScanQuery[Math.Min(BitPlane.QueryGroup, queries.Rows - first)];
            for (int i = 0; i < members.Length; i++)
            {
                var nearest = new NearestList(top) { Skips = skippedBy?.Invoke(first + i) };
                members[i] = ScanQuery.Create<T>(quantizer, metric, nearest, queries.Row(first + i), words, i);
            }

            groups[number] = new(members, words);
        });

        int firstRow = 0;
        foreach (var block in blocks)
        {
            Work.ForRanges(groups.Length, 256, 1, run, (first, count) => Meet(groups.AsSpan(first, count), block, firstRow));
            firstRow += block.Rows;
        }

        return [.. groups.SelectMany(group => group.Queries).Select(query => query.Drain())];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Meet(ReadOnlySpan<Group> groups, ScanBlock block, int firstRow)
    {
        int columns = block.Codes.Quantizer.Inputs;
        int tileRows = Math.Min(Integers.RoundUp(Math.Max(1, TileValues / columns), BitPlane.GroupRows), MaxTileRows);
        using var scratch = new CodeScratch(columns);
        using var decoded = new Scratch<double>(columns);
        using var scores = new Scratch<float>(BitPlane.QueryGroup * tileRows);
        scores.Span.Clear();
        foreach (var group in groups)
        {
            foreach (var query in group.Queries)
            {
                query.Enter(block);
            }
        }

        for (int tile = 0; tile < block.Rows; tile += tileRows)
        {
            int padded = Math.Min(tileRows, block.PaddedRows - tile), rows = Math.Min(tileRows, block.Rows - tile);
            foreach (var group in groups)
            {
                Score(group, block, tile, padded, scores.Span);
                for (int i = 0; i < group.Queries.Length; i++)
                {
                    var query = group.Queries[i];
                    var line = scores.Span.Slice(i * padded, rows);
                    for (int row = 0; (row = ScoreScreen.Next(line, query.Threshold, row)) < rows; row++)
                    {
                        query.Offer(tile + row, firstRow + tile + row, decoded.Span, scratch);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Score(Group group, ScanBlock block, int firstRow, int rows, Span<float> scores)
    {
        var terms = block.Terms(firstRow, rows);
        for (int i = 0; i < group.Queries.Length; i++)
        {
            ScoreScreen.Start(terms, group.Queries[i].Weights, scores[(i * rows)..]);
        }

        AddPlanes(group, block, plane: 0, firstRow, rows, scores, rows);

        // Low planes are scanned only where the most that they could add would let a row in.
        for (int start = 0, end; block.HasLowPlanes && start < rows; start = end + BitPlane.GroupRows)
        {
            for (end = start; end < rows && HasCandidate(group, scores[end..], rows);)
            {
                end += BitPlane.GroupRows;
            }

            if (end > start)
            {
                AddPlanes(group, block, plane: 1, firstRow + start, end - start, scores[start..], rows);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasCandidate(Group group, ReadOnlySpan<float> scores, int stride)
    {
        for (int i = 0; i < group.Queries.Length; i++)
        {
            if (ScoreScreen.Next(scores.Slice(i * stride, BitPlane.GroupRows), group.Queries[i].Threshold, 0) < BitPlane.GroupRows)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPlanes(Group group, ScanBlock block, int plane, int firstRow, int rows, Span<float> scores, int stride)
    {
        var terms = block.Terms(firstRow, rows);
        Span<float> scales = stackalloc float[BitPlane.QueryGroup];
        for (int segment = 0; segment < block.Planes.Length; segment++)
        {
            if (plane >= block.Planes[segment].Length)
            {
                continue;
            }

            var gains = terms.Row(ScanBlock.FirstGainTerm + segment);
            for (int i = 0; i < group.Queries.Length; i++)
            {
                scales[i] = group.Queries[i].Scales[segment];
                if (plane > 0)
                {
                    Elementwise.AddScaled(gains, -group.Queries[i].LowLimits[segment], scores.Slice(i * stride, rows));
                }
            }

            block.Planes[segment][plane].AddProducts(firstRow, gains, group.Words[segment], scales[..group.Queries.Length], scores, stride);
        }
    }

    /// <summary>Queries that meet the rows together, with their bytes for each segment.</summary>
    private sealed record Group(ScanQuery[] Queries, uint[][] Words);
}
