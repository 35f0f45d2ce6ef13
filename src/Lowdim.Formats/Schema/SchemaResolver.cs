namespace Lowdim.Formats;

/// <summary>
/// Gives each column of a file its role, in every format: as the options say, else as a model's schema does, else by its name and
/// content.
/// </summary>
internal sealed partial class SchemaResolver(InputFile input, ReadRequest request, FileColumns columns)
{
    public const string None = "none";

    private const int ColumnsInAdvice = 8;
    private const int ColumnsNamed = 20;

    private readonly ReadOptions _options = request.Options;
    private readonly IReadOnlyList<string>? _names = columns.Names;
    private readonly ColumnFinder _finder = new(input, columns.Count, columns.Names, request.First);
    private readonly HashSet<int> _taken = [];
    private int[] _categories = [];
    private int? _vector;

    // Beside a column of vectors, the names of a model's features say nothing.
    private IReadOnlyList<string>? ModelNames => _vector is null ? request.Model?.ColumnNames : null;

    /// <summary>Resolves a codec's schema, and gives the reader of the rows that it describes.</summary>
    public static FormatReader Select(FormatReader codec, InputFile input, ReadRequest request)
    {
        var resolver = new SchemaResolver(input, request, codec.FileColumns);
        var schema = resolver.Resolve(codec.Schema);
        return codec.Select(schema, request.Categories?.Join(input, schema, resolver._categories) ?? []);
    }

    private static string? NameOf(NamedColumn? column, string role) => column is null ? null : column.Name is [_, ..] name ? name : role;

    private Schema Resolve(Schema stated)
    {
        var schema = ChooseVector(stated);
        var (askedId, askedLabel) = columns.HasOwnRoles ? (None, None) : (_options.Id, _options.Label);
        var (id, label) = (Take(askedId, Setting.Id), Take(askedLabel, Setting.Label));
        _taken.UnionWith(AskedToDrop());
        if (request.Model is { } model)
        {
            // What is called id in one layout may name the whole reply in another.
            bool isOtherLayout = columns is { IsEnvelope: true, LikelyId: not null }
                && (schema[Convention.Array] != model[Convention.Array] || columns.Count != model.FileColumns);
            id ??= askedId is null && !(isOtherLayout && model.Id?.Name == "id") ? TakeSaved(model.Id, model) : null;
            label ??= askedLabel is null ? TakeSaved(model.Label, model) : null;
            DropAsSaved(model, lacksId: id is null && askedId is null);
        }

        TakeCategories();
        id ??= askedId is null ? TakeLikely(Suggesting("id") ?? columns.LikelyId, "id", Setting.Id) : null;
        label ??= askedLabel is null ? TakeLikely(Suggesting("label") ?? columns.LikelyLabel, "label", Setting.Label) : null;
        RequirePlain(id?.Index, $"an id must be text or a number. Name another column, or none, with {Setting.Id}.");
        RequirePlain(label?.Index, $"a label must be text or a number. Name another column, or none, with {Setting.Label}.");
        Array.ForEach(askedId == None ? [] : columns.Index, LeaveOutIndex);
        LeaveOutUnusable();
        return WithRoles(schema, id, label) with
        {
            Columns = columns.Count - _taken.Count,
            ColumnNames = _vector is not null ? null : _taken.Count == 0
                ? _names : _names?.Where((_, at) => !_taken.Contains(at)).ToArray(),
            NonFeatures = [.. _taken.Order()],
        };
    }

    private Schema WithRoles(Schema schema, NamedColumn? id, NamedColumn? label) => schema with
    {
        FileColumns = columns.Count,
        FileColumnNames = _names,
        Id = id,
        Label = label,
        IdName = columns.HasOwnRoles ? Confirm("id", _options.Id, schema.IdName, "first") : NameOf(id, "id") ?? schema.IdName,
        LabelName = columns.HasOwnRoles ? Confirm("label", _options.Label, schema.LabelName, "last")
            : NameOf(label, "label") ?? schema.LabelName,
    };

    // What named the column in the original table names it here too.
    private string? Confirm(string role, string? asked, string? stored, string place) =>
        asked is null || (stored is not null && (asked == place || asked.Equals(stored, StringComparison.OrdinalIgnoreCase))) ? stored
        : asked == None ? null
        : throw input.BadOption(stored is null
            ? $"it holds no {role}s, and none of its values can serve as one. For a compressed file, name the {role} column when "
                + $"compressing."
            : $"its {role}s are called '{Excerpt.Of(stored)}', not '{Excerpt.Of(asked)}'. They are read without being named.");

    private IEnumerable<int> AskedToDrop() => _options.Drop.SelectMany(item => _finder.FindAll(item, Setting.Drop));

    private int? Suggesting(string role) => columns.IsEnvelope ? null : _finder.Suggesting(role);

    private NamedColumn? ColumnAt(int? index) => index is int at ? new(at, _names?[at]) : null;

    private NamedColumn? Take(string? column, Setting setting)
    {
        if (column is null || (column == None && _finder.Named(column, setting) is null))
        {
            return null;
        }

        int index = _finder.Find(columns.FullName(column), setting);
        _taken.Add(index);
        return ColumnAt(index);
    }

    private NamedColumn? TakeSaved(NamedColumn? column, Schema model)
    {
        // Another letter case will do, unless the model has a column of numbers that could be meant.
        int? index = column is null ? null
            : column.Name is not { } name || _names is null ? model.FileColumns == columns.Count ? column.Index : null
            : ModelNames?.Contains(name, StringComparer.OrdinalIgnoreCase) == true ? _finder.Named(name)
            : _finder.NamedInAnyCase(name);
        return index is int found && _taken.Add(found) ? ColumnAt(found) : null;
    }

    // Positions count only where names cannot, and beside vectors only in a text table that has them where they were.
    private void DropAsSaved(Schema model, bool lacksId)
    {
        if (model.FileColumns == columns.Count && (_names is null || ModelNames is null)
            && (_vector is not int at || (columns.AreText && model.FeatureOf(at) >= 0)))
        {
            int[] dropped = [.. model.Dropped.Where(_taken.Add)];
            if (lacksId && _vector is not null && (Suggesting("id") ?? columns.LikelyId) is int id && dropped.Contains(id))
            {
                input.Notes.Guess($"{_finder.Describe(id)} is not read, as the model left out that column "
                    + $"({Setting.Id.Is(AsArgument(id))} makes it the id)");
            }
        }
    }

    private void TakeCategories()
    {
        if (request.Categories is { } set)
        {
            _categories = _vector is int vector
                ? throw set.Refusal(input, $"a column of vectors. Give {Setting.Drop.Is(AsArgument(vector))} to read the others")
                : columns.BarToCategories is { } bar ? throw set.Refusal(input, bar)
                : CategoryChoice.Find(input, request, new(input, columns.Count, _names), _taken);
            Array.ForEach(_categories, column =>
                RequirePlain(column, $"{Setting.Categories} must be text or numbers. Name another column."));
        }
    }

    private void RequirePlain(int? column, Phrase otherwise)
    {
        if (column is int at && !columns.AreText && columns.KindOf(at) is ColumnKind.Vector or ColumnKind.Other)
        {
            throw input.At(_finder.Describe(at)).BadOption(otherwise);
        }
    }

    private NamedColumn? TakeLikely(int? column, string role, Setting setting)
    {
        if (column is not int index || !TryTakeUnasked(index))
        {
            return null;
        }

        if (WhyNoFeature(index) is null && !columns.IsSureIndex(index))
        {
            input.Notes.LeaveOut(
                $"{_finder.Describe(index)}, which holds numbers but is taken as the {role} "
                + $"({setting.Is(AsArgument(index))} confirms that, and {setting.Is(None)} reads it as data)");
        }
        else
        {
            input.Notes.Guess($"{_finder.Describe(index)} is taken as the {role} ({setting} overrides)");
        }

        return ColumnAt(index);
    }

    private void LeaveOutIndex(int column)
    {
        if (WhyNoFeature(column) is not null || !TryTakeUnasked(column))
        {
            return;
        }

        Phrase advice = $"({Setting.Id.Is(AsArgument(column))} makes it the id)";
        if (columns.IsSureIndex(column))
        {
            input.Notes.Guess($"{_finder.Describe(column)} only numbers the rows, and is not read {advice}");
        }
        else
        {
            input.Notes.LeaveOut($"{_finder.Describe(column)}, which is taken as an index of the rows {advice}");
        }
    }

    private bool TryTakeUnasked(int column) => columns.Count - _taken.Count >= 2 && !_categories.Contains(column)
        && (_names is null || ModelNames?.Contains(_names[column]) != true) && _taken.Add(column);

    private string? WhyNoFeature(int column) => column == _vector ? null : columns.KindOf(column) switch
    {
        ColumnKind.Text => "holds text",
        ColumnKind.Vector => _vector is null ? "holds vectors" : "holds other vectors",
        ColumnKind.Empty => "is empty",
        ColumnKind.Other => "holds neither numbers nor lists of them",
        _ when _vector is not null => "stands beside a column of vectors",
        _ when columns.AreText && _names?[column].StartsWith("Unnamed: 0", StringComparison.Ordinal) == true =>
            "is an index that pandas wrote",
        _ => null,
    };

    private void LeaveOutUnusable()
    {
        if (columns.Kinds is not null)
        {
            _taken.UnionWith(
                Enumerable.Range(0, columns.IsEnvelope ? columns.Count : 0).Where(at => columns.KindOf(at) != ColumnKind.Vector));
            LeaveOut(WhyNoFeature);
        }

        // With no name in common, the error about the model's missing columns says more than an empty selection would.
        if (_names is not null && ModelNames?.ToHashSet(SchemaMatch.ComparerFor(_names, ModelNames)) is { } known
            && (_categories.Length > 0 || _names.Any(known.Contains)))
        {
            LeaveOut(column => known.Contains(_names[column]) ? null : "the model does not use");
        }

        if (_taken.Count == columns.Count)
        {
            throw input.Error(
                $"no column of numbers is left{(input.Notes.LeftOut is [var first, ..] ? " without " + first.Text : "")}. "
                + $"If it holds documents, give {Setting.Text} with their column, or {Setting.Format.Is("lines")}.");
        }
    }

    private void LeaveOut(Func<int, string?> reasonFor)
    {
        var others = Enumerable.Range(0, columns.Count).Where(column => !_taken.Contains(column) && !_categories.Contains(column));
        foreach (var alike in others.ToLookup(reasonFor).Where(group => group.Key is not null))
        {
            int[] all = [.. alike];
            _taken.UnionWith(all);
            input.Notes.LeaveOut(
                $"{English.Some(all, ColumnsNamed, _finder.Describe)}, {(all.Length > 1 ? "each of " : "")}which {alike.Key}"
                + $"{(columns.KindOf(all[0]) == ColumnKind.Text ? AdviceOnText(all) : "")}");
        }
    }

    private Phrase AdviceOnText(int[] texts)
    {
        string[] list = texts.Length > ColumnsInAdvice ? ["COLUMNS"] : Array.ConvertAll(texts, AsArgument);
        var categories = _vector is null && columns.BarToCategories is null && request.Model is null && !_options.Transpose
            ? Phrase.Of($"{Setting.Categories.Is(list)} makes a 0/1 column of each value; ")
            : "";
        return $" ({categories}{Setting.Drop.Is(list)} silences this)";
    }

    // The name, if it can be typed as it is and means only this column. Else the number.
    private string AsArgument(int column) =>
        _names?[column] is [_, ..] name && name.Length <= 40 && char.IsLetter(name[0]) && name is not (None or "first" or "last")
        && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.') && _names.Count(other => other == name) == 1
            ? name
            : $"{column + 1}";
}
