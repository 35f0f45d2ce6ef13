using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Turns rows into centred float points of moderate size, among which the nearest in L2 (or L1) is the nearest under the metric.
/// For cosine, rows get length 1. For inner product, they are shrunk into the unit ball and lifted onto its surface by one more
/// coordinate, which is 0 for a query. Codes take the square of that coordinate as a bias instead, which a row outside the ball makes
/// negative. Wide sparse rows are projected.
/// </summary>
internal sealed class SearchSpace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int SampleRows = 63;

    private const int MaxSparseColumns = 1023;

    // Zeros pad a narrow row, so that a rotation has enough directions to give.
    private const int MinWidth = 128;
    private const int MinCodeWidth = 64;

    // Keeps the squares of a wild row finite.
    private const float LargestCoordinate = 1e12f;

    private readonly SearchMetric _metric;
    private readonly Projection? _narrowing;
    private readonly double _longest;
    private readonly T[] _center;
    private readonly T _unit;
    private readonly bool _lifts;

    private SearchSpace(RowMatrix<T> rows, IndexOptions options, double longest, T[] center, double unit, bool forCodes)
    {
        (_metric, _longest, _center, _unit) = (options.Metric, longest, center, T.CreateTruncating(unit));
        _narrowing = center.Length < rows.Columns
            ? Projection.Create(ProjectionKind.Sparse, rows.Columns, center.Length, options.Seed)
            : null;
        _lifts = IsAngular && !forCodes;
        Width = forCodes
            ? Math.Max(MinCodeWidth, Integers.RoundUp(center.Length, ShortVectors.Group))
            : Math.Max(MinWidth, Integers.RoundUp(center.Length + (_lifts ? 1 : 0), 8));
    }

    public int Width { get; }

    /// <summary>Whether the order of the points' squared distances is just that of the metric.</summary>
    public bool KeepsOrder => _metric != SearchMetric.L1 && _narrowing is null;

    private bool IsAngular => _metric is SearchMetric.Cosine or SearchMetric.InnerProduct;

    /// <summary>Fits to a few <paramref name="rows"/>. The ball for inner products is around <paramref name="enclosed"/>.</summary>
    public static SearchSpace<T> Fit(RowMatrix<T> rows, RowMatrix<T> enclosed, IndexOptions options, bool forCodes)
    {
        double[] lengths = options.Metric != SearchMetric.InnerProduct ? []
            : [.. Enumerable.Range(0, enclosed.Rows).Select(row => Math.Sqrt(new RowView<T>(enclosed, row).SquaredLength)).Order()];
        double longest = lengths is [] ? 1 : lengths[forCodes ? lengths.Length * 99 / 100 : ^1] is > 0 and var length ? length : 1;
        var raw = new SearchSpace<T>(rows, options, longest, new T[ColumnsFor(rows)], 1, forCodes);
        var sample = new DenseMatrix<T>(rows.Rows, raw._center.Length);
        for (int i = 0; i < sample.Rows; i++)
        {
            var row = new RowView<T>(rows, i);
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
        return new(rows, options, longest, center, unit, forCodes);
    }

    public static SearchSpace<T> Read(ModelReader file, RowMatrix<T> rows, IndexOptions options, bool forCodes)
    {
        var section = file.GetSection("space");
        var center = file.ReadArray<T>("space_center", ColumnsFor(rows));
        return new(rows, options, section.GetDouble("longest"), center, section.GetDouble("unit"), forCodes);
    }

    public void Write(ModelWriter file)
    {
        file.AddArray<T>("space_center", _center);
        file.AddSection("space", new JsonObject { ["width"] = Width, ["longest"] = _longest, ["unit"] = double.CreateTruncating(_unit) });
    }

    /// <summary>Writes a row's point, and returns its bias.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Place(RowView<T> row, bool isQuery, Span<float> point)
    {
        var (factor, squaredLift) = ScaleOf(row, isQuery);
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
        double scale = double.CreateTruncating(unit);
        if (_lifts)
        {
            point[i] = (float)Math.Min(Math.Sqrt(Math.Max(0, squaredLift)) * scale, LargestCoordinate);
        }

        const double LargestSquare = (double)LargestCoordinate * LargestCoordinate;
        return (float)Math.Clamp(squaredLift * scale * scale, -LargestSquare, LargestSquare);
    }

    /// <summary>The dense row of a point that has no lift. Under cosine it has length 1, or is zero.</summary>
    public void Restore(ReadOnlySpan<float> point, Span<T> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = ((T.CreateTruncating(point[i]) / _unit) + _center[i]) * T.CreateTruncating(_longest);
        }

        if (_metric == SearchMetric.Cosine && InnerProducts.SquaredLength<T>(row) < 0.25)
        {
            row.Clear();
        }
    }

    /// <summary>The distance under the metric that a squared distance from a query's point, with the bias, stands for.</summary>
    public double DistanceFor(double squared, double queryLength)
    {
        double unit = double.CreateTruncating(_unit);
        return _metric switch
        {
            SearchMetric.Cosine => queryLength == 0 ? 1 : Math.Clamp(squared / unit / unit / 2, 0, 2),
            SearchMetric.InnerProduct => 0 - ((1 - (squared / unit / unit / 2)) * _longest * queryLength),
            _ => Math.Sqrt(Math.Max(0, squared)) / unit,
        };
    }

    /// <summary>The reverse of <see cref="DistanceFor"/>. For a query of zeros, whose distances say nothing, it is 0.</summary>
    public double SquaredFor(double distance, double queryLength)
    {
        double unit = double.CreateTruncating(_unit);
        return _metric switch
        {
            SearchMetric.L2 => distance * unit * distance * unit,
            _ when queryLength == 0 => 0,
            SearchMetric.Cosine => 2 * distance * unit * unit,
            _ => 2 * (1 + (distance / _longest / queryLength)) * unit * unit,
        };
    }

    private static int ColumnsFor(RowMatrix<T> rows) => rows is SparseMatrix<T> ? Math.Min(rows.Columns, MaxSparseColumns) : rows.Columns;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (T Factor, double SquaredLift) ScaleOf(RowView<T> row, bool isQuery)
    {
        if (!IsAngular)
        {
            return (T.One, 0);
        }

        double length = Math.Sqrt(row.SquaredLength);
        double radius = isQuery || _metric == SearchMetric.Cosine ? length : _longest;
        var factor = T.CreateTruncating(1 / radius);
        return T.IsNormal(factor) ? (factor, 1 - (length / radius * (length / radius))) : (T.Zero, 1);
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
