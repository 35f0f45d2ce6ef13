using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>Where a vector lies: its coordinate along the <see cref="CenterLine"/>, and the squared length of the rest.</summary>
internal readonly record struct VectorExtent(double Coordinate, double SquaredRest)
{
    public double SquaredLength => (Coordinate * Coordinate) + SquaredRest;

    /// <summary>The squared distance from another vector, given the inner product of their rests.</summary>
    public double SquaredDistance(VectorExtent other, double product) =>
        ((Coordinate - other.Coordinate) * (Coordinate - other.Coordinate)) + SquaredRest + other.SquaredRest - (2 * product);

    public double InnerProduct(VectorExtent other, double product) => (Coordinate * other.Coordinate) + product;
}

public sealed partial class Quantizer
{
    private const double BoundDeviations = 3;

    /// <summary>The length of the span that <see cref="PrepareQuery"/> fills.</summary>
    // The rotated segments, the length of each, and the coordinate as a double.
    public int PreparedQueryLength => Inputs + Segments.Length + 2;

    /// <summary>Rotates a query once, for estimates with any number of this quantizer's codes. It does not allocate.</summary>
    /// <exception cref="LowdimException">The width is wrong, a value is NaN or infinite, or the query is longer than 1e30.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PrepareQuery<T>(ReadOnlySpan<T> query, Span<float> prepared)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Precision.Require<T>();
        RequireWidth(query.Length, Inputs, "takes");
        ArgumentOutOfRangeException.ThrowIfNotEqual(prepared.Length, PreparedQueryLength);
        using var scratch = new CodeScratch(Inputs);
        double coordinate = Center.Split(query, scratch.Row);
        Basis?.Apply(scratch.Row);
        bool fits = Math.Abs(coordinate) <= CodeSegment.MaxLength;
        for (int i = 0; i < Segments.Length; i++)
        {
            double length = Segments[i].Rotate(scratch.Row, prepared[Segments[i].FirstColumn..]);
            prepared[Inputs + i] = (float)length;
            fits &= length <= CodeSegment.MaxLength;
        }

        MemoryMarshal.Write(MemoryMarshal.AsBytes(prepared[^2..]), fits ? coordinate : throw Refusal(query));
    }

    /// <summary>Estimates the squared Euclidean distance between a prepared query and the row of a code, without allocating.</summary>
    public Estimate EstimateSquaredDistance(ReadOnlySpan<float> preparedQuery, ReadOnlySpan<byte> code)
    {
        var product = EstimateRestProduct(preparedQuery, code);
        return new(ExtentOf(code).SquaredDistance(ExtentOf(preparedQuery), product.Value), 2 * product.ErrorBound);
    }

    /// <summary>Estimates the inner product of a prepared query and the row of a code, without allocating.</summary>
    public Estimate EstimateInnerProduct(ReadOnlySpan<float> preparedQuery, ReadOnlySpan<byte> code)
    {
        var product = EstimateRestProduct(preparedQuery, code);
        var (row, query) = (ExtentOf(code), ExtentOf(preparedQuery));
        return new(row.InnerProduct(query, product.Value), product.ErrorBound + (1e-6 * Math.Abs(row.Coordinate * query.Coordinate)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal VectorExtent ExtentOf(ReadOnlySpan<byte> code)
    {
        double squares = 0;
        foreach (var segment in Segments)
        {
            squares += (double)segment.LengthIn(code) * segment.LengthIn(code);
        }

        return new(Center.CoordinateIn(code), squares);
    }

    internal VectorExtent ExtentOf(ReadOnlySpan<float> preparedQuery)
    {
        double squares = 0;
        foreach (float length in preparedQuery[Inputs..^2])
        {
            squares += (double)length * length;
        }

        return new(MemoryMarshal.Read<double>(MemoryMarshal.AsBytes(preparedQuery[^2..])), squares);
    }

    /// <summary>The estimated inner product of what is left of the query and the row beside the centre line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double EstimateRestProduct(ReadOnlySpan<float> preparedQuery, ReadOnlySpan<byte> code, in CodeScratch scratch)
    {
        double product = 0;
        foreach (var segment in Segments)
        {
            product += segment.EstimateProduct(preparedQuery, code, scratch);
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Estimate EstimateRestProduct(ReadOnlySpan<float> preparedQuery, ReadOnlySpan<byte> code)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(preparedQuery.Length, PreparedQueryLength);
        ArgumentOutOfRangeException.ThrowIfNotEqual(code.Length, CodeBytes);
        using var scratch = new CodeScratch(Inputs);
        double product = EstimateRestProduct(preparedQuery, code, scratch);
        double variance = 0, varianceAtUnit = 0, unseen = 0;
        for (int i = 0; i < Segments.Length; i++)
        {
            double deviation = Segments[i].Bits == 0 ? 0 : Segments[i].DeviationIn(code), length = preparedQuery[Inputs + i];
            variance += deviation * length * deviation * length;
            varianceAtUnit += deviation * deviation;
            double own = Segments[i].LengthIn(code);
            unseen += own * ((Segments[i].Bits == 0 ? length : 0) + (Segments[i].LengthRounding * (own + length)));
        }

        // Only the part of the query across the row meets the error. It is no longer than their distance D, and within the bound
        // D^2 <= estimate + 2 slope D, so near rows get a tighter bound.
        var (row, query) = (ExtentOf(code), ExtentOf(preparedQuery));
        double squares = row.SquaredRest + query.SquaredRest, slope = BoundDeviations * Math.Sqrt(varianceAtUnit);
        double farthest = slope + Math.Sqrt((slope * slope) + Math.Max(0, squares - (2 * (product - unseen))));
        double rounding = 1e-6 * (squares + (Center.IsDouble ? 0 : Math.Sqrt(squares * (row.SquaredLength + query.SquaredLength))));
        return new(product, Math.Min(BoundDeviations * Math.Sqrt(variance), slope * farthest) + unseen + rounding);
    }
}
