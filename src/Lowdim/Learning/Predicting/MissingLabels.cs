namespace Lowdim;

/// <summary>Knows a missing label: an empty one, <c>?</c>, or one of the marks that the user named for missing values.</summary>
internal sealed class MissingLabels(MissingMarks numbers, string[] words, bool areDropped)
{
    public static MissingLabels Unmarked { get; } = new(new([]), [], areDropped: false);

    /// <summary>Whether training leaves out what has no label, instead of refusing it.</summary>
    public bool AreDropped => areDropped;

    /// <summary>The marks that a source was read and prepared with, and any <paramref name="more"/>.</summary>
    public static MissingLabels Of(RowSource rows, IReadOnlyList<double>? more = null) =>
        new(new([.. more ?? [], .. rows.Schema.MissingNumbers]), rows.Schema.MissingWords, rows.Schema.DropsIncompleteRows);

    public static bool IsBlank(string label) => label.AsSpan().Trim() is "" or "?";

    public bool Match(string label) => IsBlank(label)
        || (words.Length > 0 && words.Contains(label.Trim()))
        || (numbers.Numbers.Count > 0 && NumberSpelling.ValueOf(label) is double number && numbers.Match(number));
}
