namespace Lowdim.Formats;

/// <summary>Picks the matrix in a file that holds several arrays.</summary>
internal static class ArrayChoice
{
    public const string Fact = "array";
    public const string OthersFact = "other_arrays";
    public const int MostShown = 12;

    // An HDF5 file may hold thousands. One that is not remembered still gets the warning for another name.
    private const int MostRemembered = 100;

    /// <summary>The position of the array that was asked for, else of the model's, else of the only likely one.</summary>
    /// <param name="input">The file, for errors.</param>
    /// <param name="options">What the user asked for.</param>
    /// <param name="names">The arrays that could be read.</param>
    /// <param name="isLikely">Whether the array at a position is a matrix, and not a vector of labels or the like.</param>
    /// <param name="describe">The array at a position as an error shows it.</param>
    /// <param name="otherWay">A further way to choose, to follow the advice of --array.</param>
    public static int Pick(
        InputFile input,
        ReadOptions options,
        string[] names,
        Func<int, bool>? isLikely = null,
        Func<int, string>? describe = null,
        string otherWay = "")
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

        string? fitted = options.SavedFact(Fact);
        string[] passed = PassedOver(options.SavedFact);
        int[] same = Array.FindAll(all, i => names[i] == fitted) is [_, ..] exact ? exact
            : Array.FindAll(all, i => names[i].Equals(fitted, StringComparison.OrdinalIgnoreCase) && !passed.Contains(names[i]));
        if (same is [int saved])
        {
            return saved;
        }

        int sole = names.Length == 1 ? 0
            : all.Where(isLikely ?? (_ => true)).ToArray() is [int only] ? only
            : throw input.Error($"it holds several arrays: {Choices()}. Choose one with --array NAME{otherWay}.");
        string name = Excerpt.Of(names[sole]);
        string taken = fitted is null ? "columns of numbers" : $"'{Excerpt.Of(fitted)}'";
        if (passed.Contains(names[sole], StringComparer.OrdinalIgnoreCase))
        {
            throw input.Error(
                $"the model takes {taken}, which this file lacks, and '{name}' was left out when the model was fitted. "
                + $"To read it all the same, give --array {name}.");
        }

        if (fitted is not null)
        {
            input.Notes.Warn($"the model takes {taken}, but '{name}' is read, as the file has no other (--array {name} confirms that)");
        }

        return sole;
    }

    /// <summary>Keeps for a model the name of the array that is read, unless it is no name to go by, and those of the others.</summary>
    public static void Remember(Dictionary<string, string> facts, string? read, string[] others)
    {
        if (read is [_, ..] && !others.Contains(read))
        {
            facts[Fact] = read;
        }

        if (others.Where(name => name != "" && name != read).Take(MostRemembered).ToArray() is [_, ..] passed)
        {
            facts[OthersFact] = string.Join('\n', passed);
        }
    }

    /// <summary>Lets a later file of several have its array under another name, unless either file passed over the other's.</summary>
    public static void RequireAlike(InputFile input, Dictionary<string, string> facts, string firstName, Dictionary<string, string> first)
    {
        if (!facts.TryGetValue(Fact, out string? read) || !first.TryGetValue(Fact, out string? expected)
            || read.Equals(expected, StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        string difference = $"'{Excerpt.Of(read)}' is read, but in {firstName} '{Excerpt.Of(expected)}'";
        input.Notes.Warn(PassedOver(facts.GetValueOrDefault).Contains(expected) || PassedOver(first.GetValueOrDefault).Contains(read)
            ? throw input.Error($"{difference}, and one file has both. Choose with --array NAME.")
            : difference);
    }

    /// <summary>As <see cref="Pick"/> among arrays with shapes. Those that are passed over unasked are named.</summary>
    public static int PickMatrix(InputFile input, ReadOptions options, string[] names, long[][] shapes, Dictionary<string, string> facts)
    {
        string Describe(int i) => $"{Excerpt.Of(names[i])} ({ArrayShape.Describe(shapes[i])})";

        int chosen = Pick(input, options, names, i => shapes[i].Length > 1, Describe);
        int[] others = [.. Enumerable.Range(0, names.Length).Where(i => i != chosen)];
        Remember(facts, names[chosen], Array.ConvertAll(others, i => names[i]));
        if (options.ArrayName is null && names.Length > 1)
        {
            input.Notes.LeaveOut(
                $"{Places.Some(others, MostShown, Describe)}, as the array {Excerpt.Of(names[chosen])} is read (--array overrides)");
        }

        return chosen;
    }

    private static string[] PassedOver(Func<string, string?> fact) => fact(OthersFact)?.Split('\n') ?? [];
}
