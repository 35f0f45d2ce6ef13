namespace Lowdim.Formats;

/// <summary>Picks the matrix in a file that holds several arrays.</summary>
internal static class ArrayChoice
{
    public const string Fact = "array";
    private const int MostShown = 12;

    /// <summary>The position of the array that was asked for, else of the model's, else of the only likely one.</summary>
    /// <param name="input">The file, for errors.</param>
    /// <param name="options">What the user asked for.</param>
    /// <param name="names">The arrays that could be read.</param>
    /// <param name="isLikely">Whether the array at a position is a matrix, and not a vector of labels or the like.</param>
    /// <param name="describe">The array at a position as an error shows it.</param>
    public static int Pick(
        InputFile input,
        ReadOptions options,
        string[] names,
        Func<int, bool>? isLikely = null,
        Func<int, string>? describe = null)
    {
        int[] all = [.. Enumerable.Range(0, names.Length)];
        string Choices() => Places.Some(all, MostShown, describe ?? (i => Excerpt.Of(names[i])));

        if (names.Length == 0)
        {
            throw input.Error("it holds no array of numbers.");
        }

        if (options.ArrayName is { } asked)
        {
            return Array.FindIndex(names, name => name == asked || "/" + name == asked) is >= 0 and int found
                ? found
                : throw input.Error($"--array {asked}: there is no such array of numbers. Choose from {Choices()}.");
        }

        return Array.IndexOf(names, options.SavedFact(Fact)) is >= 0 and int saved ? saved
            : names.Length == 1 ? 0
            : all.Where(isLikely ?? (_ => true)).ToArray() is [int only] ? only
            : throw input.Error($"it holds several arrays: {Choices()}. Choose one with --array NAME.");
    }

    /// <summary>As <see cref="Pick"/> among arrays with shapes. Those that are passed over unasked are named.</summary>
    public static int PickMatrix(InputFile input, ReadOptions options, string[] names, long[][] shapes)
    {
        string Describe(int i) => $"{Excerpt.Of(names[i])} ({ArrayShape.Describe(shapes[i])})";

        int chosen = Pick(input, options, names, i => shapes[i].Length > 1, Describe);
        if (options.ArrayName is null && names.Length > 1)
        {
            int[] others = [.. Enumerable.Range(0, names.Length).Where(i => i != chosen)];
            input.Notes.LeaveOut(
                $"{Places.Some(others, MostShown, Describe)}, as the array {Excerpt.Of(names[chosen])} is read (--array overrides)");
        }

        return chosen;
    }
}
