namespace Lowdim;

/// <summary>Knows a missing label: an empty one, <c>?</c>, or one of the marks that the user named for missing values.</summary>
internal sealed class MissingLabels(MissingMarks numbers, string[] words, bool areDropped)
{
    /// <summary>Readers keep the words under this name, and a model saves them with its layout.</summary>
    public const string WordsFact = "missing_value";

    public static MissingLabels Unmarked { get; } = new(new([]), [], areDropped: false);

    /// <summary>Whether training leaves out what has no label, instead of refusing it.</summary>
    public bool AreDropped => areDropped;

    /// <summary>The marks that a source was read and prepared with, and any <paramref name="more"/>.</summary>
    public static MissingLabels Of(RowSource rows, IReadOnlyList<double>? more = null)
    {
        var (numbers, words, drops) = (new List<double>(more ?? []), new List<string>(), false);
        for (var step = rows; step is not null; step = (step as PreparedSource)?.Source ?? (step as TransformedSource)?.Source)
        {
            var preparation = (step as PreparedSource)?.Preparation;
            numbers.AddRange(preparation?.MissingValues ?? []);
            drops |= preparation?.Missing == MissingPolicy.DropRows;
            var layout = preparation?.Layout ?? (step as IDescribedSource)?.Layout;
            words.AddRange(layout?.Facts.GetValueOrDefault(WordsFact)?.Split('\n') ?? []);
        }

        return new(new(numbers), [.. words], drops);
    }

    public static bool IsBlank(string label) => label.AsSpan().Trim() is "" or "?";

    public bool Match(string label) => IsBlank(label)
        || (words.Length > 0 && words.Contains(label.Trim()))
        || (numbers.Numbers.Count > 0 && NumberLabels.ValueOf(label) is double number && numbers.Match(number));
}
