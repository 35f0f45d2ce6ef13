using System.Numerics;

namespace Lowdim;

/// <summary>Stops NaN and infinity from leaving a transform, and says whether they came in or arose.</summary>
internal static class Finite
{
    public static void Require<T>(RowMatrix<T> rows, long firstRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (rows.FindNonFinite() is var (row, column))
        {
            throw new LowdimException($"Row {firstRow + row + 1}, column {column + 1L} (counting from 1) is NaN or infinite.");
        }
    }

    public static void Require<T>(RowMatrix<T> rows, DenseMatrix<T> results, long firstRow, bool checkInput)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var overflow = results.FindNonFinite();
        if (checkInput || overflow is not null)
        {
            Require(rows, firstRow);
        }

        if (overflow is var (row, _))
        {
            throw Overflow<T>($"row {firstRow + row + 1} (counting from 1)");
        }
    }

    /// <summary>The same for one vector, which is dense if <paramref name="indices"/> is empty.</summary>
    public static void Require<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> indices, ReadOnlySpan<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Precision.IndexOfNonFinite(values) is >= 0 and int place)
        {
            throw new LowdimException($"Column {(indices.IsEmpty ? place : indices[place]) + 1L} (counting from 1) is NaN or infinite.");
        }

        if (Precision.IndexOfNonFinite(result) >= 0)
        {
            throw Overflow<T>("the vector");
        }
    }

    private static LowdimException Overflow<T>(string what) => new(
        Phrase.Of($"The result for {what} is too large for {Precision.NameOf<T>()}. ")
        + (typeof(T) == typeof(float) ? Phrase.Of($"Work in float64 ({Setting.DoublePrecision}), or scale the data down.") : "Scale the data down."));
}
