namespace Lowdim.Formats;

// The roles in a file that is read as documents. A model keeps them as conventions, since its columns are the terms.
internal sealed partial class SchemaResolver
{
    /// <summary>Finds the columns of text, and the id and the label: by the options, else a model, else their names.</summary>
    public Schema ResolveDocuments(IReadOnlyList<string> fields)
    {
        string? savedCount = request.Model?[Convention.TextFileColumns];

        // A saved number stands for a place among so many columns, and says nothing of a file with more or fewer.
        bool IsStale(string saved) => ColumnFinder.IsPosition(saved) && savedCount != $"{columns.Count}";
        int[] text = _options.TextFields.Count > 0 || !fields.Any(IsStale) ? [.. fields.Select(field => _finder.Find(field, Setting.Text))]
            : columns.Count == 1 ? [0]
            : throw input.Mismatch(
                $"it has {columns.Count} columns, and the model's file had {savedCount}. "
                + $"Give {Setting.Text} with the column that holds the documents.");

        NamedColumn? Role(string? given, string key, string role, Setting setting) => ColumnAt((given ?? request.Model?[key]) switch
        {
            None => null,
            _ when given is not null => _finder.Find(given, setting),
            { } saved when !IsStale(saved) && _finder.TryFind(saved) is int place => place,
            _ => _finder.Suggesting(role),
        });
        var id = Role(_options.Id, Convention.TextId, "id", Setting.Id);
        var label = Role(_options.Label, Convention.TextLabel, "label", Setting.Label);
        foreach (int? column in (int?[])[.. text, id?.Index, label?.Index])
        {
            RequirePlain(column, "it holds neither text nor single numbers. Name another column.");
        }

        return WithRoles(new(text.Length) { TextColumns = text }, id, label)
            .With(Convention.Text, string.Join('\n', text.Select(column => Spell(ColumnAt(column)))))
            .With(Convention.TextFileColumns, $"{columns.Count}")
            .With(Convention.TextId, _options.Id is null ? null : Spell(id))
            .With(Convention.TextLabel, _options.Label is null ? null : Spell(label));
    }

    // By name where that is safe, as new files often lack the label or have their columns in another order.
    private string Spell(NamedColumn? column) => column is null ? None
        : column.Name is [_, ..] name and not None && !ColumnFinder.IsPosition(name) && !name.Contains('\n')
            && _names!.Count(other => other == name) == 1 ? name
        : $"{column.Index + 1}";
}
