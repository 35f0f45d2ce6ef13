using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Counts over all values of a source, to see what it holds before preparing it.</summary>
public sealed class DataSummary
{
    private double _least = double.PositiveInfinity;
    private double _greatest = double.NegativeInfinity;

    private DataSummary(int columns) => Columns = columns;

    /// <summary>The number of rows.</summary>
    public long Rows { get; private set; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>The number of values that are neither zero nor missing.</summary>
    public long NonZeros { get; private set; }

    /// <summary>The share of all cells that <see cref="NonZeros"/> is, or 0 if there are none.</summary>
    public double Density => Rows == 0 ? 0 : NonZeros / ((double)Rows * Columns);

    /// <summary>The number of missing values.</summary>
    public long MissingValues { get; private set; }

    /// <summary>The number of rows with a missing value.</summary>
    public long RowsWithMissingValues { get; private set; }

    /// <summary>The place of the first missing value, if there is one.</summary>
    public string? FirstMissing { get; private set; }

    /// <summary>The number of infinite values.</summary>
    public long InfiniteValues { get; private set; }

    /// <summary>The least finite value, if there is one.</summary>
    public double? Min => double.IsFinite(_least) ? _least : null;

    /// <summary>The greatest finite value, if there is one.</summary>
    public double? Max => double.IsFinite(_greatest) ? _greatest : null;

    /// <summary>Reads all rows once. NaN and any of <paramref name="missingValues"/> count as missing.</summary>
    public static DataSummary Measure(RowSource rows, IReadOnlyList<double>? missingValues = null, RunOptions? run = null)
    {
        var marks = new MissingMarks(missingValues ?? []);
        marks.RequireStoredIn(rows);
        var summary = new DataSummary(rows.Columns);
        foreach (var block in rows.Read<double>(rows.BlockRows, run))
        {
            for (int row = 0; row < block.Values.Rows; row++)
            {
                summary.Add(rows, block.Values.Stored(row), block.Values.StoredColumns(row), marks);
            }
        }

        return summary;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowSource source, ReadOnlySpan<double> values, ReadOnlySpan<int> columns, MissingMarks marks)
    {
        var (least, greatest) = values.Length < Columns ? (Math.Min(_least, 0), Math.Max(_greatest, 0)) : (_least, _greatest);
        int missing = 0;
        int zeros = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            if (marks.Match(value))
            {
                missing++;
                FirstMissing ??= source.PlaceOf(Rows, columns.At(i));
            }
            else if (double.IsInfinity(value))
            {
                InfiniteValues++;
            }
            else
            {
                zeros += value == 0 ? 1 : 0;
                (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
            }
        }

        (_least, _greatest) = (least, greatest);
        NonZeros += values.Length - missing - zeros;
        MissingValues += missing;
        RowsWithMissingValues += missing > 0 ? 1 : 0;
        Rows++;
    }
}
