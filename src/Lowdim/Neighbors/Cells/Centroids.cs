using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The centres of an <see cref="InvertedFile"/> in 16 bits, as a search reads all of them.</summary>
internal sealed class Centroids
{
    private const int PointsAtOnce = 24;

    private readonly short[] _values;
    private readonly float[] _units;
    private readonly int[] _sums;
    private readonly float[] _squaredLengths;
    private readonly Memory<byte> _panels;

    private Centroids(int count, short[] values, float[] units)
    {
        (Count, Width, _values, _sums) = (count, values.Length / count, values, new int[count]);
        (_units, _squaredLengths) = (new float[PaddedCount], new float[PaddedCount]);
        units.CopyTo(_units);
        _squaredLengths.AsSpan(count).Fill(float.PositiveInfinity);
        _panels = Arena.Allocate(checked(PaddedCount * Width * sizeof(short)));
        for (int cell = 0; cell < count; cell++)
        {
            var row = values.AsSpan(cell * Width, Width);
            ShortVectors.SetRow(MemoryMarshal.Cast<byte, short>(_panels.Span), cell, row);
            (_sums[cell], int squares) = ShortVectors.SumsOf(row);
            _squaredLengths[cell] = (float)((double)squares * units[cell] * units[cell]);
        }
    }

    public int Count { get; }

    public int PaddedCount => Integers.RoundUp(Count, ShortVectors.PanelRows);

    public int Width { get; }

    public RoundedPoint this[int cell] => new(_values.AsSpan(cell * Width, Width), _units[cell], _sums[cell], _squaredLengths[cell]);

    public static Centroids Of(DenseMatrix<float> centers)
    {
        var (values, units) = (new short[centers.Values.Length], new float[centers.Rows]);
        for (int cell = 0; cell < centers.Rows; cell++)
        {
            units[cell] = ShortVectors.Round(centers.Row(cell), values.AsSpan(cell * centers.Columns));
        }

        return new(centers.Rows, values, units);
    }

    public static Centroids Read(ModelReader file, int count, int width) =>
        new(count, file.ReadArray<short>("cells_centers", count, width), file.ReadArray<float>("cells_units", count));

    public void Write(ModelWriter file)
    {
        file.AddArray<short>("cells_centers", _values, Count, Width);
        file.AddArray<float>("cells_units", _units.AsMemory(0, Count));
    }

    /// <summary>Writes the nearest centre of each point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assign(DenseMatrix<float> points, Span<int> cellOf)
    {
        using var rounded = new Scratch<short>(PointsAtOnce * Width);
        using var products = new Scratch<int>(PointsAtOnce * PaddedCount);
        Span<float> units = stackalloc float[PointsAtOnce];
        for (int first = 0; first < points.Rows; first += PointsAtOnce)
        {
            int count = Math.Min(PointsAtOnce, points.Rows - first);
            for (int i = 0; i < count; i++)
            {
                units[i] = ShortVectors.Round(points.Row(first + i), rounded.Span[(i * Width)..]);
            }

            ShortVectors.Products(MemoryMarshal.Cast<byte, short>(_panels.Span), Width, rounded.Span[..(count * Width)], products.Span);
            for (int i = 0; i < count; i++)
            {
                cellOf[first + i] = Nearest(products.Span.Slice(i * PaddedCount, PaddedCount), units[i]);
            }
        }
    }

    /// <summary>Writes the squared distance from each centre, and infinity for the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Measure(RoundedPoint point, Span<float> squaredDistances)
    {
        var panels = MemoryMarshal.Cast<byte, short>(_panels.Span);
        ShortVectors.Products(panels, Width, point.Values, MemoryMarshal.Cast<float, int>(squaredDistances));
        var results = MemoryMarshal.Cast<float, Vector<float>>(squaredDistances[..PaddedCount]);
        for (int i = 0; i < results.Length; i++)
        {
            int first = i * Vector<float>.Count;
            var products = Vector.ConvertToSingle(results[i].As<float, int>()) * point.Unit * new Vector<float>(_units, first);
            var squares = new Vector<float>(_squaredLengths, first) + new Vector<float>(point.SquaredLength);
            results[i] = Vector.MaxNative(squares - products - products, Vector<float>.Zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Nearest(Span<int> products, float unit)
    {
        var scores = MemoryMarshal.Cast<int, Vector<float>>(products);
        var units = MemoryMarshal.Cast<float, Vector<float>>(_units.AsSpan())[..scores.Length];
        var squares = MemoryMarshal.Cast<float, Vector<float>>(_squaredLengths.AsSpan())[..scores.Length];
        for (int i = 0; i < scores.Length; i++)
        {
            scores[i] = squares[i] - (Vector.ConvertToSingle(scores[i].As<float, int>()) * (2 * unit) * units[i]);
        }

        return Lanes.IndexOfLeast(MemoryMarshal.Cast<int, float>(products));
    }
}
