using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A matrix that stores every value, row after row. It holds up to 2^31 values; stream anything larger.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class DenseMatrix<T> : RowMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Creates a matrix of zeros.</summary>
    public DenseMatrix(int rows, int columns)
        : base(rows, columns)
    {
        Values = MemoryLimit.Allocate<T>(LengthOf(rows, columns));
    }

    /// <summary>Wraps <paramref name="values"/>, given row after row, without copying them.</summary>
    public DenseMatrix(int rows, int columns, Memory<T> values)
        : base(rows, columns)
    {
        if (values.Length != (long)rows * columns)
        {
            throw new ArgumentException(
                $"{rows} rows of {columns} columns need {(long)rows * columns} values, not {values.Length}.", nameof(values));
        }

        Values = values;
    }

    /// <summary>All values, row after row.</summary>
    public Memory<T> Values { get; }

    /// <summary>The value at a 0-based place.</summary>
    public ref T this[int row, int column] => ref Row(row)[column];

    /// <summary>The values of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
        return Values.Span.Slice(row * Columns, Columns);
    }

    /// <inheritdoc/>
    public override DenseMatrix<T> Slice(int firstRow, int count)
    {
        RequireRange(firstRow, count);
        return new(count, Columns, Values.Slice(firstRow * Columns, count * Columns));
    }

    /// <inheritdoc/>
    public override DenseMatrix<TResult> Copy<TResult>()
    {
        var copy = DenseMatrix<TResult>.Uninitialized(Rows, Columns);
        TensorPrimitives.ConvertTruncating<T, TResult>(Values.Span, copy.Values.Span);
        return copy;
    }

    /// <inheritdoc/>
    public override DenseMatrix<T> ToDense() => this;

    /// <summary>A matrix that the caller fills completely.</summary>
    internal static DenseMatrix<T> Uninitialized(int rows, int columns) =>
        new(rows, columns, HugePages.Advise(MemoryLimit.Allocate<T>(LengthOf(rows, columns), cleared: false)));

    internal Strided<T> AsStrided() => new(Values.Span, Rows, Columns);

    internal DenseMatrix<T> Transpose()
    {
        var transposed = Uninitialized(Columns, Rows);
        Transposition.Copy(AsStrided(), transposed.Values.Span, Rows);
        return transposed;
    }

    internal override (int Row, int Column)? FindNonFinite() =>
        Precision.IndexOfNonFinite<T>(Values.Span) is >= 0 and int index ? Math.DivRem(index, Columns) : null;

    private static int LengthOf(int rows, int columns) => (long)rows * columns <= Array.MaxLength
        ? rows * columns
        : throw new LowdimException($"{rows} x {columns} values are more than one matrix holds (2^31). Work in blocks of rows.");
}
