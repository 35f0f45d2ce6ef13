using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Knows a missing value: NaN, or one of the numbers that the user named.</summary>
internal sealed class MissingMarks(IReadOnlyList<double> numbers)
{
    private const int SliceValues = 1 << 18;

    // A mark such as -9.9 must also match when it has been through a float32 file.
    private readonly double[] _marks = numbers.Count == 0 ? [] : [.. numbers, .. numbers.Select(mark => (double)(float)mark)];

    public IReadOnlyList<double> Numbers => numbers;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match<T>(T value)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            T.IsNaN(value) || (_marks.Length > 0 && IsMark(double.CreateTruncating(value)));

    /// <summary>Whether all values are finite and none is a mark.</summary>
    public bool AreAbsentAndFinite<T>(RowMatrix<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = rows.Stored().Length;
        if (count <= SliceValues)
        {
            return AreAbsentAndFinite<T>(rows.Stored());
        }

        bool clean = true;
        Work.ForRanges(count, SliceValues, 1, run.Silent, (first, length) =>
        {
            if (!AreAbsentAndFinite<T>(rows.Stored().Slice(first, length)))
            {
                clean = false;
            }
        });
        return clean;
    }

    /// <summary>Refuses a mark of 0 for sparse data, whose zeros are not stored.</summary>
    public void RequireStoredIn(RowSource source)
    {
        if (source.IsSparse && IsMark(0))
        {
            throw source.Schema.Place.BadOption(
                $"{Setting.MissingValues.Is(0)} does not work on sparse data. Convert it to a dense format first.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreAbsentAndFinite<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; _marks.Length > 0 && i < values.Length; i++)
        {
            if (Match(values[i]))
            {
                return false;
            }
        }

        return Precision.IndexOfNonFinite(values) < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsMark(double value)
    {
        foreach (double mark in _marks)
        {
            if (mark == value)
            {
                return true;
            }
        }

        return false;
    }
}
