using System.Text.RegularExpressions;

namespace Lowdim.Formats;

/// <summary>Tells a map, whose keys are ids, from a record that has a vector in each of its fields.</summary>
/// <param name="wanted">The place of the vectors, as the user or a model names it.</param>
/// <param name="isAsked">Whether the user does.</param>
/// <param name="isNamedLines">Whether the file's name says that the outermost value is a record.</param>
internal sealed partial class JsonMaps(string? wanted, bool isAsked, bool isNamedLines)
{
    private const int MinMembers = 3;

    /// <summary>The place that reads an object as a map, if one was in doubt.</summary>
    public string? Declined { get; private set; }

    /// <summary>The first object that is a map, and those with the same keys beside it.</summary>
    public JsonPath[] Find(JsonPath top)
    {
        Dictionary<JsonPath, JsonPath> firstVector = [];
        foreach (var vector in top.All.Where(path => path.Level == top && path.Vectors is (1, > 1, _)))
        {
            for (var outer = vector; outer is not null && firstVector.TryAdd(outer, vector);)
            {
                outer = outer.Parent;
            }
        }

        Declined = null;
        bool HasOneLength(JsonPath path) =>
            path.Members.Select(member => firstVector.GetValueOrDefault(member)?.Vectors.Length ?? 0).Distinct().ToArray() is [> 0];
        var map = top.All.Prepend(top).FirstOrDefault(path =>
            path.Level == top && !path.IsMap && HasOneLength(path) && IsMap(path, [.. path.Members.Select(member => firstVector[member])]));
        return map is null ? [] : [.. (map.Parent?.Members ?? [map]).Where(other => KeysOf(other).SequenceEqual(KeysOf(map)))];
    }

    private static IEnumerable<string> KeysOf(JsonPath path) => path.Members.Select(member => member.Key);

    private static bool RepeatsItsKey(JsonPath member) =>
        member.Members.Any(field => JsonRoles.IsIdKey(field.Key) && field.FirstText == member.Key);

    [GeneratedRegex("^((u?int|b?float)[0-9]*|u?binary|base64)$")]
    private static partial Regex NumberType();

    private bool IsMap(JsonPath path, JsonPath[] vectors)
    {
        JsonPath[] members = [.. path.Members];
        string inner = vectors[0].Route[members[0].Route.Length..];
        string name = (path.Parent is null ? inner : path.Name + inner).TrimStart('.') is [_, ..] keys ? keys : "vector";
        bool namesOne = Array.Exists(members, member => member.Name == wanted)
            || (!JsonColumns.Means(wanted, name) && Array.Exists(vectors, vector => JsonColumns.Means(wanted, vector)));
        if (namesOne || (isNamedLines && path.Parent is null) || KeysOf(path).All(NumberType().IsMatch))
        {
            return false;
        }

        // An object beside an id belongs to that one record.
        bool isOfOneRecord = path.Parent?.Members.Any(other => JsonRoles.IsIdKey(other.Key) && JsonRoles.IsSingle(other)) == true;
        bool isMap = (members.Length >= MinMembers && !isOfOneRecord)
            || Array.TrueForAll(members, RepeatsItsKey)
            || (name == wanted && (inner == "" ? isAsked && members.Length > 1 : path.Parent is not null || members.Length > 1));
        Declined ??= isMap || members.Length == 1 ? null : name;
        return isMap;
    }
}
