using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Centroids that cut the space into cells, from a few rounds of k-means.</summary>
internal sealed class CoarseQuantizer
{
    private const int Rounds = 5;
    private const int RowsAtOnce = 48;

    private readonly PackedMatrix<float> _packed;
    private readonly float[] _minusHalfNorms;

    public CoarseQuantizer(DenseMatrix<float> centroids)
    {
        (Centroids, _packed, _minusHalfNorms) = (centroids, PackedMatrix<float>.OfTranspose(centroids), new float[centroids.Rows]);
        for (int cell = 0; cell < centroids.Rows; cell++)
        {
            _minusHalfNorms[cell] = -Elementwise.Dot<float>(centroids.Row(cell), centroids.Row(cell)) / 2;
        }
    }

    public DenseMatrix<float> Centroids { get; }

    public int Count => Centroids.Rows;

    public static CoarseQuantizer Fit(DenseMatrix<float> sample, int count, RunOptions run) =>
        new(KMeans(sample, count, centroids => new CoarseQuantizer(centroids).Assign, run));

    /// <summary>Starts from the first rows of a sample that is in random order.</summary>
    public static DenseMatrix<float> KMeans(
        DenseMatrix<float> sample, int count, Func<DenseMatrix<float>, Action<DenseMatrix<float>, Span<int>>> assignerFor, RunOptions run)
    {
        var centroids = sample.Slice(0, Math.Min(count, sample.Rows));
        int[] cellOf = new int[sample.Rows];
        for (int round = 0; round < Rounds; round++)
        {
            var assign = assignerFor(centroids);
            Work.ForRanges(sample.Rows, PackedMatrix<float>.RangeRows, RowsAtOnce, run.Silent, (first, rows) =>
                assign(sample.Slice(first, rows), cellOf.AsSpan(first, rows)));
            centroids = MeansOf(centroids, sample, cellOf);
        }

        return centroids;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(DenseMatrix<float> points, Span<int> cellOf)
    {
        using var nearness = new Scratch<float>(RowsAtOnce * Count);
        for (int first = 0; first < points.Rows; first += RowsAtOnce)
        {
            int rows = Math.Min(RowsAtOnce, points.Rows - first);
            Nearness(points.Slice(first, rows).AsStrided(), nearness.Span);
            for (int row = 0; row < rows; row++)
            {
                cellOf[first + row] = IndexOfLargest(nearness.Span.Slice(row * Count, Count));
            }
        }
    }

    /// <summary>Writes the nearest cells of a point, nearest first, as <see cref="ScoreKeys"/>.</summary>
    public void FindNearest(ReadOnlySpan<float> point, Span<long> nearest) =>
        FindNearest(new Strided<float>(point, 1, point.Length), nearest);

    /// <summary>The same for a few points, each of which gets an equal share of <paramref name="nearest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindNearest(Strided<float> points, Span<long> nearest)
    {
        using var nearness = new Scratch<float>(points.Rows * Count);
        using var buffer = new Scratch<long>(Count);
        Nearness(points, nearness.Span);
        var keys = buffer.Span;
        for (int point = 0, wanted = nearest.Length / points.Rows; point < points.Rows; point++)
        {
            var scores = nearness.Span.Slice(point * Count, Count);
            for (int cell = 0; cell < keys.Length; cell++)
            {
                keys[cell] = ScoreKeys.Of(-scores[cell], cell);
            }

            ScoreKeys.Select(keys, wanted - 1);
            keys[..wanted].Sort();
            keys[..wanted].CopyTo(nearest[(point * wanted)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int IndexOfLargest(ReadOnlySpan<float> values)
    {
        var (best, largest) = (0, values[0]);
        for (int i = 1; i < values.Length;)
        {
            int end = Math.Min(i + Vector<float>.Count, values.Length);
            bool passes = end - i == Vector<float>.Count && Vector.LessThanOrEqualAll(new Vector<float>(values[i..]), new(largest));
            for (i = passes ? end : i; i < end; i++)
            {
                (best, largest) = values[i] > largest ? (i, values[i]) : (best, largest);
            }
        }

        return best;
    }

    // p.c - |c|^2 / 2 is largest for the nearest centroid.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Nearness(Strided<float> points, Span<float> nearness)
    {
        for (int row = 0; row < points.Rows; row++)
        {
            _minusHalfNorms.CopyTo(nearness[(row * Count)..]);
        }

        _packed.AddProduct(points, nearness, Count);
    }

    // Sums in float will do: any centroid gives right answers, and a good one only faster. An empty cell keeps its centroid.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseMatrix<float> MeansOf(DenseMatrix<float> centroids, DenseMatrix<float> sample, int[] cellOf)
    {
        var means = centroids.Copy<float>();
        int[] sizes = new int[means.Rows];
        for (int row = 0; row < sample.Rows; row++)
        {
            if (sizes[cellOf[row]]++ == 0)
            {
                means.Row(cellOf[row]).Clear();
            }

            Elementwise.AddScaled(sample.Row(row), 1, means.Row(cellOf[row]));
        }

        for (int cell = 0; cell < means.Rows; cell++)
        {
            Elementwise.Scale(means.Row(cell), 1f / Math.Max(sizes[cell], 1));
        }

        return means;
    }
}
