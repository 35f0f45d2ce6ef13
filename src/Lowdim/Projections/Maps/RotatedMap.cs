using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A rotation that spreads every row evenly over its columns, and then a map that is only good on such rows.</summary>
internal abstract class RotatedMap<T>(MapSpec spec, int rounds, LinearMap<T> inner, int rowsAtOnce) : LinearMap<T>(spec)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxScratchValues = 1 << 22;

    public Rotation<T> Rotation { get; } = new(spec.Inputs, rounds, spec.Seed);

    public LinearMap<T> Inner => inner;

    public override void Prepare(bool forSparseRows, RunOptions run) => inner.Prepare(forSparseRows: false, run);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ApplyRows(Strided<T> rows, Span<T> output)
    {
        int group = Math.Max(1, Math.Min(Math.Min(rowsAtOnce, rows.Rows), MaxScratchValues / Inputs));
        using var rotated = new Scratch<T>(group * Inputs);
        for (int first = 0; first < rows.Rows; first += group)
        {
            int count = Math.Min(group, rows.Rows - first);
            for (int i = 0, row = first; i < count; i++, row++)
            {
                Rotation.Apply(rows.Row(row), rotated.Span.Slice(i * Inputs, Inputs), row + 1 < rows.Rows ? rows.Row(row + 1) : default);
            }

            inner.ApplyRows(new(rotated.Span, count, Inputs), output.Slice(first * Outputs, count * Outputs));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void ApplySparse(ReadOnlySpan<int> indices, ReadOnlySpan<T> values, Span<T> output)
    {
        using var scratch = new Scratch<T>(Inputs);
        var row = scratch.Span;
        row.Clear();
        for (int i = 0; i < indices.Length; i++)
        {
            row[indices[i]] = values[i];
        }

        Rotation.Apply(row, row, default);
        inner.ApplyRows(new(row, 1, Inputs), output);
    }

    // A column of the matrix is a column of the inner one, turned back: k rotations where rows would take d.
    public override void CopyRows(int firstInput, DenseMatrix<T> target, RunOptions run)
    {
        var columns = DenseMatrix<T>.Uninitialized(Outputs, target.Rows);
        Work.For(Outputs, run, output =>
        {
            using var column = new Scratch<T>(Inputs);
            CopyInnerColumn(output, column.Span);
            Rotation.Undo(column.Span);
            column.Span.Slice(firstInput, target.Rows).CopyTo(columns.Row(output));
        });
        Transposition.Copy(columns.AsStrided(), target.Values.Span, Outputs);
    }

    protected abstract void CopyInnerColumn(int output, Span<T> column);
}
