using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Turns rows into centred float points of moderate size, among which the nearest in L2 (or L1) is the nearest under the metric.
/// For cosine, rows get length 1. For inner product, they are shrunk into the unit ball and lifted onto its surface by one more
/// coordinate, which is 0 for a query. Wide sparse rows are projected.
/// </summary>
internal sealed class SearchSpace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSparseColumns = 1023;
    private const int SampleRows = 63;

    // Zeros pad a narrow row, so that a rotation has enough directions to give.
    private const int MinWidth = 128;

    // Keeps the squares of a wild row finite.
    private const float LargestCoordinate = 1e12f;

    private readonly SearchMetric _metric;
    private readonly Projection? _narrowing;
    private readonly double _longest;
    private readonly T[] _center;
    private readonly T _unit;

    private SearchSpace(RowMatrix<T> rows, IndexOptions options, double longest, T[] center, double unit)
    {
        (_metric, _longest, _center, _unit) = (options.Metric, longest, center, T.CreateTruncating(unit));
        _narrowing = center.Length < rows.Columns
            ? Projection.Create(ProjectionKind.Sparse, rows.Columns, center.Length, options.Seed)
            : null;
        Width = Math.Max(MinWidth, Integers.RoundUp(center.Length + (IsAngular ? 1 : 0), 8));
    }

    public int Width { get; }

    private bool IsAngular => _metric is SearchMetric.Cosine or SearchMetric.InnerProduct;

    public static SearchSpace<T> Fit(RowMatrix<T> rows, int[] distinct, IndexOptions options)
    {
        double longest = options.Metric != SearchMetric.InnerProduct ? 1
            : Math.Sqrt(Enumerable.Range(0, rows.Rows).Max(row => new RowView<T>(rows, row).SquaredLength));
        var raw = new SearchSpace<T>(rows, options, longest, new T[ColumnsFor(rows)], 1);
        var sample = new DenseMatrix<T>(Math.Min(distinct.Length, SampleRows), raw._center.Length);
        for (int i = 0; i < sample.Rows; i++)
        {
            var row = new RowView<T>(rows, distinct[(long)i * distinct.Length / sample.Rows]);
            raw.Densify(row, sample.Row(i)).CopyTo(sample.Row(i));
            Elementwise.Scale(sample.Row(i), raw.ScaleOf(row, isQuery: false).Factor);
        }

        var center = DenseGramEstimator<T>.MedianOf(sample);
        double[] spreads = [.. Enumerable.Range(0, sample.Rows)
            .Select(i => Math.Sqrt(Distances.Dense<T, Distances.Square>(sample.Row(i), center))).Where(double.IsNormal).Order()];
        int largestPower = typeof(T) == typeof(float) ? 120 : 1000;
        double unit = spreads.Length == 0
            ? 1
            : Math.ScaleB(1, -Math.Clamp(Math.ILogB(spreads[spreads.Length / 2]), -largestPower, largestPower));
        return new(rows, options, longest, center, unit);
    }

    public static SearchSpace<T> Read(ModelReader file, RowMatrix<T> rows, IndexOptions options)
    {
        var section = file.GetSection("space");
        return new(
            rows, options, section.GetDouble("longest"), file.ReadArray<T>("space_center", ColumnsFor(rows)), section.GetDouble("unit"));
    }

    public void Write(ModelWriter file)
    {
        file.AddArray<T>("space_center", _center);
        file.AddSection("space", new JsonObject { ["width"] = Width, ["longest"] = _longest, ["unit"] = double.CreateTruncating(_unit) });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(RowView<T> row, bool isQuery, Span<float> point)
    {
        var (factor, lift) = ScaleOf(row, isQuery);
        using var buffer = new Scratch<T>(row.IsSparse ? _center.Length : 0);
        var values = Densify(row, buffer.Span);
        var (center, unit, limit) = (_center, _unit, new Vector<float>(LargestCoordinate));
        int i = 0;
        for (; typeof(T) == typeof(float) && i <= center.Length - Vector<T>.Count; i += Vector<T>.Count)
        {
            var shifted = ((new Vector<T>(values[i..]) * factor) - new Vector<T>(center, i)) * unit;
            Vector.ClampNative(shifted.As<T, float>(), -limit, limit).CopyTo(point[i..]);
        }

        for (; i < center.Length; i++)
        {
            point[i] = Math.Clamp(float.CreateTruncating(((values[i] * factor) - center[i]) * unit), -LargestCoordinate, LargestCoordinate);
        }

        point[i..].Clear();
        if (IsAngular)
        {
            point[i] = (float)Math.Min(lift * double.CreateTruncating(unit), LargestCoordinate);
        }
    }

    private static int ColumnsFor(RowMatrix<T> rows) => rows is SparseMatrix<T> ? Math.Min(rows.Columns, MaxSparseColumns) : rows.Columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (T Factor, double Lift) ScaleOf(RowView<T> row, bool isQuery)
    {
        if (!IsAngular)
        {
            return (T.One, 0);
        }

        double length = Math.Sqrt(row.SquaredLength);
        double radius = isQuery || _metric == SearchMetric.Cosine ? length : _longest;
        var factor = T.CreateTruncating(1 / radius);
        return T.IsNormal(factor) ? (factor, Math.Sqrt(Math.Max(0, 1 - (length / radius * (length / radius))))) : (T.Zero, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<T> Densify(RowView<T> row, Span<T> buffer)
    {
        if (!row.IsSparse)
        {
            return row.Values;
        }

        if (_narrowing is not null)
        {
            _narrowing.Apply(row.Indices, row.Values, buffer);
            return buffer;
        }

        buffer.Clear();
        for (int i = 0; i < row.Values.Length; i++)
        {
            buffer[row.Indices[i]] = row.Values[i];
        }

        return buffer;
    }
}
