namespace Lowdim.Formats;

// Picks the column whose cells each hold a whole row. If there is one, no other column gives features.
internal sealed partial class SchemaResolver
{
    private Schema ChooseVector(Schema schema)
    {
        int[] vectors = [.. Enumerable.Range(0, columns.Kinds?.Count ?? 0).Where(column => columns.KindOf(column) == ColumnKind.Vector)];
        if (columns.AreText && _options.ArrayName is not null && (vectors.Length == 0 || _names is null))
        {
            input.Notes.Warn("no-effect", $"{Setting.Array} has no effect on a table without a named column of vectors");
        }

        if (vectors.Length == 0 && (columns.AreText || columns.Kinds is null))
        {
            return schema;
        }

        vectors = columns.AreText ? WithoutOtherRoles(vectors) : vectors;
        int[] free = [.. vectors.Except(AskedToDrop())];

        // A model of named columns goes on using those, whatever else the file holds.
        bool isWanted = (_options.ArrayName is not null && _names is not null) || (free.Length > 0
            && request.Categories is not { Saved.Length: > 0 }
            && (_names is null || ModelNames?.Intersect(_names, StringComparer.OrdinalIgnoreCase).Any() != true));
        if (_names is null)
        {
            _vector = !isWanted ? null : free is [int only] ? only : throw input.Ambiguous(
                $"{English.Some(free, ArrayChoice.MaxShown, _finder.Describe)} each hold vectors. Name all but one in {Setting.Drop}.");
            return schema with { Vector = _vector };
        }

        string[] choices = Array.ConvertAll(free, column => _names[column]);
        var otherWay = columns.AllVectorsAs is { } all
            ? Phrase.Of($", or read each as a row with {Setting.Array.Is(all)}")
            : Phrase.Of($", or {Setting.Drop} the others");
        _vector = isWanted ? free[ArrayChoice.Pick(input, request, choices, otherWay: otherWay)] : null;
        return ArrayChoice.Remember(schema with { Vector = _vector }, ColumnAt(_vector)?.Name, Array.ConvertAll(vectors, at => _names[at]));
    }

    // An id or a label is text, also if it looks like a vector.
    private int[] WithoutOtherRoles(int[] vectors)
    {
        int? Role(string? given, NamedColumn? saved, string role, Setting setting) => given is not null ? _finder.TryFind(given, setting)
            : (saved?.Name is { } name ? _finder.Named(name) : null) ?? (vectors.Length > 1 ? _finder.Suggesting(role) : null);
        var model = request.Model;
        int?[] roles = [Role(_options.Id, model?.Id, "id", Setting.Id), Role(_options.Label, model?.Label, "label", Setting.Label)];

        // Places count only where the file or the model has no name to go by.
        bool byName = _names is not null && (_options.ArrayName ?? model?[Convention.Array] ?? ModelNames?[0]) is not null;
        int[] passed = !byName && model?.FileColumns == columns.Count ? model.NonFeatures : [];
        return [.. vectors.Except(passed).Where(column => !roles.Contains(column))];
    }
}
