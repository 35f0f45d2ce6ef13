namespace Lowdim.Kernels;

/// <summary>A rectangle inside a row-major matrix. Its bounds are checked once, so kernels need not.</summary>
internal readonly ref struct Strided<T>
{
    public Strided(ReadOnlySpan<T> values, int rows, int columns, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)columns, (uint)stride);
        Values = values[..(rows == 0 ? 0 : checked(((rows - 1) * stride) + columns))];
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public Strided(ReadOnlySpan<T> values, int rows, int columns)
        : this(values, rows, columns, columns)
    {
    }

    public ReadOnlySpan<T> Values { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public ReadOnlySpan<T> Row(int row) => Values.Slice(row * Stride, Columns);

    /// <summary>Up to <paramref name="most"/> columns from <paramref name="first"/> on.</summary>
    public Strided<T> TakeColumns(int first, int most) =>
        new(Rows == 0 ? default : Values[first..], Rows, Math.Min(most, Columns - first), Stride);
}
