using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>One dense or sparse row, and its exact distance from another of the same form.</summary>
internal readonly ref struct RowView<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public RowView(ReadOnlySpan<T> dense) => Values = dense;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowView(RowMatrix<T> rows, int row)
    {
        if (rows is SparseMatrix<T> sparse)
        {
            Values = sparse.RowValues(row);
            Indices = sparse.RowIndices(row);
            IsSparse = true;
        }
        else
        {
            Values = ((DenseMatrix<T>)rows).Row(row);
        }
    }

    public ReadOnlySpan<T> Values { get; }

    public ReadOnlySpan<int> Indices { get; }

    public bool IsSparse { get; }

    public double SquaredLength => InnerProducts.SquaredLength(Values);

    public bool HasValuesOf(RowView<T> other) => Values.SequenceEqual(other.Values) && Indices.SequenceEqual(other.Indices);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double DistanceTo(RowView<T> other, SearchMetric metric)
    {
        double distance = metric switch
        {
            SearchMetric.L2 => Math.Sqrt(Sum<Distances.Square>(other)),
            SearchMetric.L1 => Sum<Distances.Magnitude>(other),
            SearchMetric.InnerProduct => 0 - Products(other).Cross,
            _ => CosineDistance(Products(other)),
        };
        return double.IsFinite(distance)
            ? distance
            : throw new LowdimException("A distance is too large for float64. Scale the data down.");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double CosineDistance(InnerProducts sums)
    {
        if (sums.First == 0 || sums.Second == 0)
        {
            return sums.First == sums.Second ? 0 : 1;
        }

        // Without the roots, a row is at exactly 0 from itself.
        double lengths = sums.First == sums.Second ? sums.First : Math.Sqrt(sums.First) * Math.Sqrt(sums.Second);
        return double.IsFinite(lengths) ? Math.Clamp(1 - (sums.Cross / lengths), 0, 2) : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private InnerProducts Products(RowView<T> other) =>
        IsSparse ? InnerProducts.Sparse(Indices, Values, other.Indices, other.Values) : InnerProducts.Dense(Values, other.Values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Sum<TTerm>(RowView<T> other)
        where TTerm : Distances.ITerm =>
        IsSparse
            ? Distances.Sparse<T, TTerm>(Indices, Values, other.Indices, other.Values)
            : Distances.Dense<T, TTerm>(Values, other.Values);
}
