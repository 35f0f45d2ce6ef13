using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Distinct rows beside their decoded forms, which get closer as pairs are reported to break eps.</summary>
internal sealed class RefinedRows<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Quantizer _quantizer;
    private readonly double[] _squaredErrors;

    // For each row, the least squared distance of the broken pairs that it is blamed for.
    private readonly double[] _blamedAt;
    private readonly Lock _gate = new();

    public RefinedRows(RowStore<T> original, Quantizer quantizer, double eps, RunOptions run)
    {
        (Original, _quantizer, Eps, Depths) = (original, quantizer, eps, new byte[original.Count]);
        (_squaredErrors, _blamedAt) = (new double[Count], new double[Count]);
        Array.Fill(_blamedAt, double.PositiveInfinity);
        Decoded = new(original.Columns, Count) { Count = Count };
        try
        {
            DecodeAll(run);
        }
        catch
        {
            Decoded.Dispose();
            throw;
        }
    }

    public RowStore<T> Original { get; }

    public RowStore<T> Decoded { get; }

    public double Eps { get; }

    public int Count => Original.Count;

    /// <summary>Each row's depth of <see cref="Refinement"/>.</summary>
    public byte[] Depths { get; }

    /// <summary>
    /// Takes a pair that breaks eps, from any thread. Refining the row with the greater error mends most such pairs, and spares all
    /// the rows that one long row breaks eps with. The other row is blamed too if its error alone is too great.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blame(int first, int second, double squaredDistance)
    {
        var (worse, better) = _squaredErrors[first] >= _squaredErrors[second] ? (first, second) : (second, first);
        Blame(worse, squaredDistance);
        if (_squaredErrors[better] > Eps * squaredDistance)
        {
            Blame(better, squaredDistance);
        }
    }

    /// <summary>Refines the rows that were blamed, and returns their rising numbers.</summary>
    public int[] RefineBlamed(RunOptions run)
    {
        int[] blamed = [.. Enumerable.Range(0, Count).Where(row => _blamedAt[row] < double.PositiveInfinity)];
        _quantizer.ForRanges(blamed.Length, run.Silent, (first, count) => Refine(blamed.AsSpan(first, count)));
        return blamed;
    }

    public void Dispose() => Decoded.Dispose();

    private void DecodeAll(RunOptions run)
    {
        var (buffer, first) = (new BlockBuffer<T>(), 0);
        foreach (var block in Original.Read<T>(Original.BlockRows, run))
        {
            var (rows, decoded) = (block.Values.ToDense(), buffer.Dense(block.Rows, block.Columns));
            _quantizer.ApplyBlock(rows, decoded, first, run.Silent);
            for (int row = 0; row < rows.Rows; row++)
            {
                _squaredErrors[first + row] = Distances.Dense<T, Distances.Square>(rows.Row(row), decoded.Row(row));
            }

            Decoded.Write(first, decoded.Values.Span);
            first += rows.Rows;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Blame(int row, double squaredDistance)
    {
        if (squaredDistance < _blamedAt[row])
        {
            lock (_gate)
            {
                _blamedAt[row] = Math.Min(_blamedAt[row], squaredDistance);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refine(ReadOnlySpan<int> rows)
    {
        var refinement = _quantizer.Refinement;
        using var scratch = new CodeScratch(Original.Columns);
        T[] original = new T[Original.Columns], decoded = new T[Original.Columns];
        byte[] code = new byte[refinement.CodeBytes];
        foreach (int row in rows)
        {
            Original.Read(row, original);
            Decoded.Read(row, decoded);
            do
            {
                int stage = Depths[row];
                if ((Depths[row] = refinement.DepthAfter<T>(Depths[row])) == Refinement.Exact)
                {
                    original.CopyTo(decoded, 0);
                }
                else
                {
                    refinement.Encode<T>(stage, original, decoded, code, scratch);
                }

                _squaredErrors[row] = Distances.Dense<T, Distances.Square>(original, decoded);
            }
            while (_squaredErrors[row] > Eps * _blamedAt[row] / 2);

            Decoded.Write(row, decoded);
            _blamedAt[row] = double.PositiveInfinity;
        }
    }
}
