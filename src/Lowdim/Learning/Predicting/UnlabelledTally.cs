namespace Lowdim;

/// <summary>Counts missing labels, and each mark among them by itself, as a mark meant for other columns may be a real label.</summary>
internal sealed class UnlabelledTally
{
    private const string Section = "unlabelled";
    private const int MarksShown = 5;

    private readonly OrderedDictionary<string, long> _marks = [];

    /// <summary>The way out where a mark such as 0 is also a real label. Converting empties the cells, and copies the labels.</summary>
    public static Phrase IfReal =>
        $"If it is a real label, name it only to convert this and later files, with {Setting.Missing.Is(MissingPolicy.Keep)}.";

    public long Total { get; private set; }

    /// <summary>A sentence on the marks that were met, after a space. It is empty without any.</summary>
    public Phrase Marks => _marks.Count == 0 ? "" : Phrase.Of(
        $" A label named in {Setting.MissingValues} is missing: "
        + $"{English.Some(_marks, MarksShown, mark => $"'{mark.Key}' in {mark.Value}")}.");

    /// <summary>Whether any of the marks that were met passes a test.</summary>
    public bool HasMark(Func<string, bool> test) => _marks.Keys.Any(test);

    public void Add(string label)
    {
        Total++;
        if (!MissingLabels.IsBlank(label))
        {
            Count(label, 1);
        }
    }

    public void Write(ModelWriter result)
    {
        result.AddSection(Section, new() { ["total"] = Total });
        result.AddStrings("marks", [.. _marks.Keys]);
        result.AddArray<long>("mark_counts", _marks.Values.ToArray());
    }

    /// <summary>Adds what <see cref="Write"/> wrote of the rows that follow.</summary>
    public void Merge(ModelReader part)
    {
        Total += part.GetSection(Section).GetInt64("total");
        foreach (var (mark, count) in part.ReadStrings("marks").Zip(part.ReadArray<long>("mark_counts")))
        {
            Count(mark, count);
        }
    }

    private void Count(string mark, long count) => _marks[mark] = _marks.GetValueOrDefault(mark) + count;
}
