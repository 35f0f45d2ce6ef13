using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>
/// The squared length of W (x - mean) for many rows x and several pairs of a mean and a diagonal or lower triangular W.
/// Rows lie side by side in the lanes, so a short row wastes none and the zero half of W is skipped.
/// </summary>
internal sealed unsafe class Mahalanobis
{
    // Rows of W that are taken together. Twice as many sums keep both multiply-add units busy.
    private const int Group = 4;

    private readonly int _count;
    private readonly int _columns;
    private readonly int _padded;
    private readonly int _factorLength;
    private readonly bool _triangular;
    private readonly double[] _means;
    private readonly double[] _factors;

    public Mahalanobis(int count, int columns, bool triangular)
    {
        (_count, _columns, _triangular, _padded) = (count, columns, triangular, Integers.RoundUp(columns, Group));
        _factorLength = triangular ? checked(_padded * (_padded + Group) / 2) : _padded;
        _means = new double[checked(count * _padded)];
        _factors = new double[checked(count * _factorLength)];
    }

    /// <summary>Sets one mean and its W, given as its diagonal or as a square, row after row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int index, ReadOnlySpan<double> mean, ReadOnlySpan<double> factor)
    {
        mean.CopyTo(_means.AsSpan(index * _padded, _columns));
        var packed = _factors.AsSpan(index * _factorLength, _factorLength);
        if (!_triangular)
        {
            factor.CopyTo(packed[.._columns]);
            return;
        }

        for (int row = 0; row < _columns; row++)
        {
            int first = row / Group * Group, start = (first * (first + Group) / 2) + row - first;
            for (int column = 0; column <= row; column++)
            {
                packed[start + (column * Group)] = factor[(row * _columns) + column];
            }
        }
    }

    /// <summary>Writes, row after row, the squared length for each mean.</summary>
    public void Squares(Strided<double> rows, Span<double> squares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, _columns);
        fixed (double* from = rows.Values, to = squares[..(rows.Rows * _count)], means = _means, factors = _factors)
        {
            switch (Simd.Bits)
            {
                case 512: Squares<Pair<Register512<double>, double>>(from, rows.Rows, rows.Stride, means, factors, to); break;
                case 256: Squares<Pair<Register256<double>, double>>(from, rows.Rows, rows.Stride, means, factors, to); break;
                default: Squares<Pair<Register128<double>, double>>(from, rows.Rows, rows.Stride, means, factors, to); break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Diagonal<L>(L* tile, double* mean, double* factor, int columns, L* result)
        where L : unmanaged, ILanes<L, double>
    {
        L even = default, odd = default;
        for (nint i = 0; i < columns; i += 2)
        {
            var a = (tile[i] - L.Broadcast(mean[i])) * L.Broadcast(factor[i]);
            var b = (tile[i + 1] - L.Broadcast(mean[i + 1])) * L.Broadcast(factor[i + 1]);
            L.AddProduct(ref even, a, a);
            L.AddProduct(ref odd, b, b);
        }

        *result = even + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Triangular<L>(L* tile, double* mean, double* factor, int columns, L* centred, L* result)
        where L : unmanaged, ILanes<L, double>
    {
        for (nint i = 0; i < columns; i++)
        {
            centred[i] = tile[i] - L.Broadcast(mean[i]);
        }

        L total = default;
        for (L* end = centred + Group; end <= centred + columns; end += Group)
        {
            L a = default, b = default, c = default, d = default;
            for (L* x = centred; x < end; x += 2, factor += 2 * Group)
            {
                FourAccumulators.Add(factor, x[0], ref a, ref b, ref c, ref d);
                FourAccumulators.Add(factor + Group, x[1], ref a, ref b, ref c, ref d);
            }

            L.AddProduct(ref total, a, a);
            L.AddProduct(ref total, b, b);
            L.AddProduct(ref total, c, c);
            L.AddProduct(ref total, d, d);
        }

        *result = total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Squares<L>(double* rows, int rowCount, nint stride, double* means, double* factors, double* squares)
        where L : unmanaged, ILanes<L, double>
    {
        int lanes = sizeof(L) / sizeof(double);
        using var scratch = new Scratch<double>(((2 * _padded) + 1) * lanes);
        scratch.Span.Clear();
        L* tile = (L*)scratch.Pointer, centred = tile + _padded, result = centred + _padded;
        for (int first = 0; first < rowCount; first += lanes)
        {
            int height = Math.Min(lanes, rowCount - first);
            Transposition.Copy(rows + (first * stride), stride, (double*)tile, lanes, height, _columns);
            for (nint index = 0; index < _count; index++)
            {
                if (_triangular)
                {
                    Triangular(tile, means + (index * _padded), factors + (index * _factorLength), _padded, centred, result);
                }
                else
                {
                    Diagonal(tile, means + (index * _padded), factors + (index * _factorLength), _padded, result);
                }

                for (nint lane = 0; lane < height; lane++)
                {
                    squares[((first + lane) * _count) + index] = ((double*)result)[lane];
                }
            }
        }
    }
}
