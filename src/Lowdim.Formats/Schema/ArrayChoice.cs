namespace Lowdim.Formats;

/// <summary>Picks the matrix in a file that holds several arrays.</summary>
internal static class ArrayChoice
{
    public const int MaxShown = 12;

    // An HDF5 file may hold thousands. One that is not remembered still gets the warning for another name.
    private const int MaxRemembered = 100;

    /// <summary>The position of the array that was asked for, else of the model's, else of the only likely one.</summary>
    /// <param name="input">The file, for errors.</param>
    /// <param name="request">What is asked for.</param>
    /// <param name="names">The arrays that could be read.</param>
    /// <param name="isLikely">Whether the array at a position is a matrix, and not a vector of labels or the like.</param>
    /// <param name="describe">The array at a position as an error shows it.</param>
    /// <param name="otherWay">A further way to choose, to follow the advice of the name.</param>
    public static int Pick(
        InputFile input,
        ReadRequest request,
        string[] names,
        Func<int, bool>? isLikely = null,
        Func<int, string>? describe = null,
        Phrase? otherWay = null)
    {
        int[] all = [.. Enumerable.Range(0, names.Length)];
        string Choices() => English.Some(all, MaxShown, describe ?? (i => Excerpt.Of(names[i])));

        if (names.Length == 0)
        {
            throw input.Error("it holds no array of numbers.");
        }

        if (request.Options.ArrayName is { } asked)
        {
            return Array.FindIndex(names, name => name == asked || "/" + name == asked) is >= 0 and int found
                ? found
                : throw input.BadOption($"{Setting.Array.Is(asked)}: there is no such array of numbers. Choose from {Choices()}.");
        }

        string? fitted = request.Model?[Convention.Array];
        string[] passed = PassedOver(request.Model);
        int[] same = Array.FindAll(all, i => names[i] == fitted) is [_, ..] exact ? exact
            : Array.FindAll(all, i => names[i].Equals(fitted, StringComparison.OrdinalIgnoreCase) && !passed.Contains(names[i]));
        if (same is [int saved])
        {
            return saved;
        }

        int sole = names.Length == 1 ? 0
            : all.Where(isLikely ?? (_ => true)).ToArray() is [int only] ? only
            : throw input.Ambiguous($"it holds several arrays: {Choices()}. Choose one with {Setting.Array.Is("NAME")}{otherWay}.");
        string name = Excerpt.Of(names[sole]);
        string taken = fitted is null ? "columns of numbers" : $"'{Excerpt.Of(fitted)}'";
        if (passed.Contains(names[sole], StringComparer.OrdinalIgnoreCase))
        {
            throw input.Mismatch(
                $"the model takes {taken}, which this file lacks, and '{name}' was left out when the model was fitted. "
                + $"To read it all the same, give {Setting.Array.Is(name)}.");
        }

        if (fitted is not null)
        {
            input.Notes.Warn("other-array",
                $"the model takes {taken}, but '{name}' is read, as the file has no other ({Setting.Array.Is(name)} confirms that)");
        }

        return sole;
    }

    /// <summary>Keeps for a model the name of the array that is read, unless it is no name to go by, and those of the others.</summary>
    public static Schema Remember(Schema schema, string? read, string[] names) => schema
        .With(Convention.Array, names.Count(name => name == read) > 1 ? null : read)
        .With(Convention.OtherArrays, string.Join('\n', names.Where(name => name != "" && name != read).Take(MaxRemembered)));

    /// <summary>Lets a later file of several have its array under another name, unless either file passed over the other's.</summary>
    public static void RequireAlike(InputFile input, Schema schema, Schema first)
    {
        if (schema[Convention.Array] is not { } read || first[Convention.Array] is not { } expected
            || read.Equals(expected, StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        string difference = $"'{Excerpt.Of(read)}' is read, but in {first.Name} '{Excerpt.Of(expected)}'";
        input.Notes.Warn("other-array", PassedOver(schema).Contains(expected) || PassedOver(first).Contains(read)
            ? throw input.Ambiguous($"{difference}, and one file has both. Choose with {Setting.Array.Is("NAME")}.")
            : difference);
    }

    /// <summary>As <see cref="Pick"/> among arrays with shapes. Those that are passed over unasked are named.</summary>
    public static int PickMatrix(InputFile input, ReadRequest request, string[] names, long[][] shapes)
    {
        string Describe(int i) => $"{Excerpt.Of(names[i])} ({ArrayShape.Describe(shapes[i])})";

        int chosen = Pick(input, request, names, i => shapes[i].Length > 1, Describe);
        int[] others = [.. Enumerable.Range(0, names.Length).Where(i => i != chosen)];
        if (request.Options.ArrayName is null && names.Length > 1)
        {
            input.Notes.LeaveOut(
                $"{English.Some(others, MaxShown, Describe)}, as the array {Excerpt.Of(names[chosen])} is read ({Setting.Array} "
                + $"overrides)");
        }

        return chosen;
    }

    private static string[] PassedOver(Schema? schema) => schema?[Convention.OtherArrays]?.Split('\n') ?? [];
}
