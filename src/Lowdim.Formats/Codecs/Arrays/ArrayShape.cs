namespace Lowdim.Formats;

/// <summary>Makes a matrix of an array with any number of axes.</summary>
internal static class ArrayShape
{
    public static string Describe(long[] shape) => shape.Length == 0 ? "one value" : Excerpt.Of(string.Join(" x ", shape));

    /// <summary>The first axis counts the rows and the others are flattened. A vector is one row.</summary>
    public static (long Rows, int Columns) AsMatrix(InputFile input, long[] shape)
    {
        if (shape.Length == 0)
        {
            throw input.Error("it holds a single value, not a matrix.");
        }

        long columns = 1;
        for (int axis = shape.Length == 1 ? 0 : 1; axis < shape.Length; axis++)
        {
            columns = Math.Min(columns * Math.Min(shape[axis], int.MaxValue), int.MaxValue);
        }

        if (columns is < 1 or > Limits.DenseColumns)
        {
            throw input.Error($"its shape is {Describe(shape)}, and a dense matrix has 1 to {Limits.DenseColumns} columns.");
        }

        if (shape.Length != 2)
        {
            input.Notes.Guess(shape.Length == 1
                ? Phrase.Of($"the vector of {columns} values is one row ({Setting.Transpose} makes it one column)")
                : $"the array of {Describe(shape)} is {shape[0]} rows, each flattened to {columns} columns");
        }

        return (shape.Length == 1 ? 1 : shape[0], (int)columns);
    }
}
