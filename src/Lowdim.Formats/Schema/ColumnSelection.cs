namespace Lowdim.Formats;

/// <summary>Which columns of a file are numbers, which are its id and its label, and which are not read.</summary>
internal sealed class ColumnSelection
{
    /// <summary>The reason for leaving out a column that could be read as categories.</summary>
    public const string HoldsText = "holds text";

    private const string None = "none";
    private const int ColumnsInAdvice = 8;
    private const int ColumnsNamed = 20;

    private readonly InputFile _input;
    private readonly IReadOnlyList<string>? _names;
    private readonly ColumnFinder _finder;
    private readonly HashSet<int> _taken = [];
    private readonly int[] _others;
    private readonly int[] _categories = [];
    private readonly Dictionary<int, CategoryCodes>? _codes;

    /// <summary>Follows the label, id and drop of <paramref name="options"/>, else a saved layout, else the names.</summary>
    /// <param name="input">The file, for errors and notes.</param>
    /// <param name="options">What the user asked for.</param>
    /// <param name="fileColumns">The number of columns in the file.</param>
    /// <param name="names">Their names, if they have any.</param>
    /// <param name="whyNotNumbers">For a column that cannot be read as numbers, the reason: "holds text". Else null.</param>
    /// <param name="likelyId">The column to take as the id if nothing else says.</param>
    /// <param name="rowIndex">An index of the rows, which is no feature even if it is not the id.</param>
    /// <param name="likelyLabel">The column to take as the label if nothing else says.</param>
    /// <param name="isIndex">Whether a column of numbers is known to number the rows, and so is no feature.</param>
    /// <param name="barToCategories">What keeps this file from having categories, such as "sparse rows". Else null.</param>
    public ColumnSelection(
        InputFile input,
        ReadOptions options,
        int fileColumns,
        IReadOnlyList<string>? names,
        Func<int, string?>? whyNotNumbers = null,
        int? likelyId = null,
        int? rowIndex = null,
        int? likelyLabel = null,
        Func<int, bool>? isIndex = null,
        string? barToCategories = null)
    {
        (_input, _names, FileColumns) = (input, names, fileColumns);
        _finder = new(input, fileColumns, names, options.First);
        Id = Take(options.Id, "--id");
        Label = Take(options.Label, "--label");
        foreach (string item in options.Drop)
        {
            _taken.UnionWith(_finder.FindAll(item, "--drop"));
        }

        if (options.SavedLayout is { } saved)
        {
            Id ??= options.Id is null ? TakeSaved(saved.Id, saved, options.SavedNames) : null;
            Label ??= options.Label is null ? TakeSaved(saved.Label, saved, options.SavedNames) : null;
            DropAsSaved(saved, options.SavedNames);
        }

        if (options.CategorySet is { } set)
        {
            _categories = barToCategories is null
                ? CategoryChoice.Find(input, options, new(input, fileColumns, names), _taken)
                : throw set.Refusal(input.Name, barToCategories);
        }

        bool MayBeFeature(int column) => whyNotNumbers?.Invoke(column) is null && isIndex?.Invoke(column) != true;
        Id ??= options.Id is null ? TakeLikely(_finder.Suggesting("id") ?? likelyId, "id", options, MayBeFeature) : null;
        Label ??= options.Label is null ? TakeLikely(_finder.Suggesting("label") ?? likelyLabel, "label", options, MayBeFeature) : null;
        if (rowIndex is int index && options.Id != None && whyNotNumbers?.Invoke(index) is null && TryTakeUnasked(index, options))
        {
            LeaveOutIndex(index, MayBeFeature(index));
        }

        if (whyNotNumbers is not null)
        {
            LeaveOut(whyNotNumbers, offersCategories: barToCategories is null && options is { SavedLayout: null, Transpose: false });
        }

        if (names is not null && options.SavedNames is { } savedNames)
        {
            LeaveOutUnknown(names, savedNames);
        }

        _others = [.. _taken];
        Array.Sort(_others);
        NumberNames = names is null || _others.Length == 0 ? names : [.. names.Where((_, column) => !_taken.Contains(column))];
        if (Count == 0)
        {
            throw input.Error(
                $"no column of numbers is left{(input.Notes.LeftOut is [var first, ..] ? $" without {first}" : "")}. "
                + "If it holds documents, give --text with their column, or --format lines.");
        }

        _codes = options.CategorySet
            ?.Join(input, Array.ConvertAll(_categories, at => (new NamedColumn(at, names?[at]), NumberColumnOf(at))))
            .Zip(_categories).ToDictionary(pair => pair.Second, pair => pair.First);
    }

    public int FileColumns { get; }

    /// <summary>How many columns are read as numbers.</summary>
    public int Count => FileColumns - _others.Length;

    public NamedColumn? Id { get; }

    public NamedColumn? Label { get; }

    /// <summary>The names of all columns of the file.</summary>
    public IReadOnlyList<string>? Names => _names;

    /// <summary>The names of the columns that are read as numbers.</summary>
    public IReadOnlyList<string>? NumberNames { get; }

    /// <summary>The file columns that are not read as numbers, id and label included, in rising order.</summary>
    public ReadOnlySpan<int> Others => _others;

    public static string Describe(int fileColumn, string? name) =>
        string.IsNullOrEmpty(name) ? $"column {fileColumn + 1L}" : $"column {fileColumn + 1L} ({Excerpt.Of(name)})";

    public string Describe(int fileColumn) => Describe(fileColumn, _names?[fileColumn]);

    /// <summary>For a file column of categories, what turns its cells into the numbers that the reader gives. Else null.</summary>
    public CategoryCodes? CodesOf(int fileColumn) => _codes?.GetValueOrDefault(fileColumn);

    /// <summary>The place of a file column among the numbers, or -1 if it is not one of them.</summary>
    public int NumberColumnOf(int fileColumn) =>
        Array.BinarySearch(_others, fileColumn) is < 0 and int after ? fileColumn - ~after : -1;

    public int FileColumnOf(int numberColumn)
    {
        int column = numberColumn;
        for (int i = 0; i < _others.Length && _others[i] <= column; i++)
        {
            column++;
        }

        return column;
    }

    /// <summary>The file columns that are read as numbers, in order. Not for sparse files, which may have 2^31.</summary>
    public int[] NumberColumns() => [.. Enumerable.Range(0, FileColumns).Where(column => !_taken.Contains(column))];

    public SourceLayout ToLayout() => new()
    {
        FileColumns = FileColumns,
        Id = Id,
        Label = Label,
        Dropped = Array.FindAll(_others, column => column != Id?.Index && column != Label?.Index),
    };

    private NamedColumn? Take(string? column, string flag)
    {
        if (column is null || (column == None && _finder.Named(column, flag) is null))
        {
            return null;
        }

        int index = _finder.Find(column, flag);
        _taken.Add(index);
        return new(index, _names?[index]);
    }

    private NamedColumn? TakeSaved(NamedColumn? column, SourceLayout saved, IReadOnlyList<string>? savedNames)
    {
        // Another letter case will do, unless the model has a column of numbers that could be meant.
        int? Alike(string name) => savedNames?.Contains(name, StringComparer.OrdinalIgnoreCase) == true
            ? null
            : _finder.Named(name, "the model", StringComparison.OrdinalIgnoreCase);
        int? index = column is null ? null
            : column.Name is not null && _names is not null ? _finder.Named(column.Name, "the model") ?? Alike(column.Name)
            : saved.FileColumns == FileColumns ? column.Index
            : null;
        return index is int found && _taken.Add(found) ? new(found, _names?[found]) : null;
    }

    private NamedColumn? TakeLikely(int? column, string role, ReadOptions options, Func<int, bool> mayBeFeature)
    {
        if (column is not int index || !TryTakeUnasked(index, options))
        {
            return null;
        }

        if (mayBeFeature(index))
        {
            _input.Notes.LeaveOut(
                $"{Describe(index)}, which holds numbers but is taken as the {role} "
                + $"(--{role} {AsArgument(index)} confirms that, and --{role} none reads it as data)");
        }
        else
        {
            _input.Notes.Guess($"{Describe(index)} is taken as the {role} (--{role} overrides)");
        }

        return new(index, _names?[index]);
    }

    private void LeaveOutIndex(int column, bool mayBeFeature)
    {
        string advice = $"(--id {AsArgument(column)} makes it the id)";
        if (mayBeFeature)
        {
            _input.Notes.LeaveOut($"{Describe(column)}, which is taken as an index of the rows {advice}");
        }
        else
        {
            _input.Notes.Guess($"{Describe(column)} only numbers the rows, and is not read {advice}");
        }
    }

    private bool TryTakeUnasked(int column, ReadOptions options) => FileColumns - _taken.Count >= 2 && !_categories.Contains(column)
        && (_names is null || options.SavedNames?.Contains(_names[column]) != true) && _taken.Add(column);

    private void DropAsSaved(SourceLayout saved, IReadOnlyList<string>? savedNames)
    {
        if (saved.FileColumns == FileColumns && (_names is null || savedNames is null))
        {
            _taken.UnionWith(saved.Dropped);
        }
    }

    private void LeaveOutUnknown(IReadOnlyList<string> names, IReadOnlyList<string> savedNames)
    {
        // With no name in common, the caller's error about the missing columns says more than an empty selection would.
        var known = savedNames.ToHashSet(ColumnMatch.ComparerFor(names, savedNames));
        if (_categories.Length > 0 || names.Any(known.Contains))
        {
            LeaveOut(column => known.Contains(names[column]) ? null : "the model does not use");
        }
    }

    private void LeaveOut(Func<int, string?> reasonFor, bool offersCategories = false)
    {
        var byReason = new Dictionary<string, List<int>>();
        for (int column = 0; column < FileColumns; column++)
        {
            if (!_taken.Contains(column) && reasonFor(column) is { } reason && !_categories.Contains(column))
            {
                _taken.Add(column);
                byReason.TryAdd(reason, []);
                byReason[reason].Add(column);
            }
        }

        foreach (var (reason, columns) in byReason)
        {
            string advice = reason == HoldsText ? AdviceOnText(columns, offersCategories) : "";
            _input.Notes.LeaveOut(
                $"{Places.Some(columns, ColumnsNamed, Describe)}, {(columns.Count > 1 ? "each of " : "")}which {reason}{advice}");
        }
    }

    private string AdviceOnText(List<int> columns, bool offersCategories)
    {
        string list = columns.Count > ColumnsInAdvice ? "COLUMNS" : string.Join(',', columns.Select(AsArgument));
        return $" ({(offersCategories ? $"--categories {list} makes a 0/1 column of each value; " : "")}--drop {list} silences this)";
    }

    // The name, if it can be typed as it is and means only this column. Else the number.
    private string AsArgument(int column) =>
        _names?[column] is [_, ..] name && name.Length <= 40 && char.IsLetter(name[0]) && name is not (None or "first" or "last")
        && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.') && _names.Count(other => other == name) == 1
            ? name
            : $"{column + 1}";
}
