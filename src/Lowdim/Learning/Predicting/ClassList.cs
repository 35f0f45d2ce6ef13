using System.Globalization;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The classes of labelled data, in order, with their shares. Labels that spell one number, such as <c>+1</c> and
/// <c>1.0</c>, are one class, since training and test files often differ in that.
/// </summary>
internal sealed class ClassList
{
    public const int MaxClasses = 4096;

    private const string Section = "classes";

    private readonly Dictionary<string, int> _places = [];

    private ClassList(string[] names, double[] shares, bool isBalanced = false)
    {
        (Names, Shares, IsBalanced) = (names.AsReadOnly(), shares, isBalanced);
        Weights = Array.ConvertAll(shares, share => isBalanced && share > 0 ? 1 / (names.Length * share) : 1);
        foreach (var (index, name) in names.Index())
        {
            _places[name] = _places[KeyOf(name)] = index;
        }
    }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The share of the training data that each class has.</summary>
    public double[] Shares { get; }

    /// <summary>Whether every class counts alike, whatever its share.</summary>
    public bool IsBalanced { get; }

    /// <summary>How much a row of each class counts.</summary>
    public double[] Weights { get; }

    public int Count => Names.Count;

    private ILookup<string, int> ByMeaning => field ??= Enumerable.Range(0, Count).ToLookup(index => MeaningOf(Names[index]));

    /// <summary>The names of a value for each class.</summary>
    public IEnumerable<string> NamesAfter(string prefix) => Names.Select(name => prefix + name);

    /// <param name="tally">The labels, of which there is at least one.</param>
    /// <param name="omission">What was left out before counting, which may be why only one class remains.</param>
    public static ClassList Of(LabelTally tally, Phrase? omission = null)
    {
        var classes = tally.Counts.GroupBy(pair => KeyOf(pair.Key))
            .OrderBy(group => NumberOf(group.Key) ?? decimal.MaxValue).ThenBy(group => group.Key, StringComparer.Ordinal).ToArray();
        var fault =
            tally.Counts.Count > MaxClasses
                ? LabelFault.Error($"The labels take over {MaxClasses} values, too many for classes. Is {Setting.Label} right?")
            : classes is [var only]
                ? LabelFault.Error(
                    $"Every label is '{only.Key}', and a classifier needs two classes or more. "
                    + $"{omission ?? Phrase.Of($"Is {Setting.Label} right?")}")
            : classes is [.., var before, var last] && NumberOf(before.Key) is not null && ClassWarnings.IsUsualMark(last.Key)
                ? LabelFault.Error(
                    $"The labels are numbers but for '{last.Key}', which marks a missing one. Label those rows, or give "
                    + $"{Setting.MissingWords.Is(new[] { last.Key })} {Setting.Missing.Is(MissingPolicy.DropRows)}.",
                    last.First().Key)
            : null;
        string[] names = Array.ConvertAll(classes, group => group.First().Key);
        return fault is null
            ? new(names, Array.ConvertAll(classes, group => (double)group.Sum(pair => pair.Value) / tally.Total))
            : throw fault;
    }

    public static bool AreSame(string first, string second) => first == second || KeyOf(first) == KeyOf(second);

    /// <summary>What is the same in labels that a person would take for one, such as Yes and yes.</summary>
    public static string LookOf(string label) => CategoryText.LookOf(MeaningOf(label));

    public static ClassList? Read(ModelReader model)
    {
        if (!model.HasSection(Section))
        {
            return null;
        }

        var section = model.GetSection(Section);
        var (count, isBalanced) = (section.GetInt32("count", 2, MaxClasses), section.Has("balanced") && section.GetBoolean("balanced"));
        return new(model.ReadStrings("class_names", count), model.ReadArray<double>("class_shares", count), isBalanced);
    }

    public void Write(ModelWriter model)
    {
        model.AddSection(Section, IsBalanced ? new() { ["count"] = Count, ["balanced"] = true } : new() { ["count"] = Count });
        model.AddStrings("class_names", Names);
        model.AddArray<double>("class_shares", Shares);
    }

    /// <summary>The place of a label's class, or -1.</summary>
    public int IndexOf(string label) => _places.TryGetValue(label, out int index) ? index : _places.GetValueOrDefault(KeyOf(label), -1);

    /// <summary>The place of the one class that another program would spell so, as <c>TRUE</c> for <c>True</c>, or -1.</summary>
    public int IndexOfRespelled(string label) => ByMeaning[MeaningOf(label)].ToArray() is [int only] ? only : -1;

    public int[] IndexOfEach(IEnumerable<string> labels) => [.. labels.Select(IndexOf)];

    /// <summary>The same classes with the shares that they have among some rows.</summary>
    public ClassList WithSharesOf(int[] classOfRow) =>
        new([.. Names], Array.ConvertAll(RowGroups.Members(classOfRow, Count), rows => (double)rows.Length / classOfRow.Length),
            IsBalanced);

    public ClassList Weighted(ClassWeight weight) => new([.. Names], Shares, weight == ClassWeight.Balanced);

    /// <summary>Turns each row's log-likelihood under each class into its probability, and puts that under all classes last.</summary>
    public void ApplyBayes(DenseMatrix<double> values)
    {
        double[] logShares = LogSpace.Of(Shares);
        for (int row = 0; row < values.Rows; row++)
        {
            Elementwise.AddScaled(logShares, 1, values.Row(row));
            values[row, Count] = LogSpace.Normalize(values.Row(row)[..Count]);
        }
    }

    private static string KeyOf(string label) => NumberOf(label)?.ToString("G29", CultureInfo.InvariantCulture) ?? label.Trim();

    private static string MeaningOf(string label) => KeyOf(CategoryText.MeaningOf(CategoryText.ValueOf(label)));

    private static decimal? NumberOf(string label) =>
        decimal.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;
}
