namespace Lowdim.Formats;

/// <summary>
/// Presents the places of a JSON file as columns. In plain records those are the fields. Otherwise the vectors lie in an envelope,
/// as in a service's reply, and the columns are the places at any depth.
/// </summary>
internal sealed class JsonColumns
{
    // From the likeliest. A batch's own "id" names the request, and "custom_id" what was embedded.
    private static readonly string[] IdKeys = ["custom_id", "recordId", "id", "_id", "ids", "uuid", "key", "pk", "doc_id", "(key)"];
    private static readonly string[] LabelKeys = ["label", "labels"];
    private static readonly string[] OtherKeys = ["index", "indices", "columns", "shape"];

    private readonly string?[] _asked;
    private readonly string? _wantedVector;

    public JsonColumns(InputFile input, ReadRequest request)
    {
        var (options, model) = (request.Options, request.Model);
        _wantedVector = options.ArrayName ?? model?[Convention.Array];
        _asked = [_wantedVector, options.Id ?? model?.Id?.Name, options.Label ?? model?.Label?.Name];
        bool isNamedLines = Path.GetExtension(Compression.WithoutExtension(input.Name)).ToLowerInvariant() is ".jsonl" or ".ndjson";
        Survey = new(
            input,
            options,
            "this is not one whole JSON object or array. Correct it, or copy the file again if it is cut short.",
            (top, isUsual) => HasVectors(top, isUsual, mustHaveWanted: options.ArrayName is not null),
            map => !(isNamedLines && map.Parent is null) && !map.Members.Any(member => member.Name == _wantedVector));
        var places = Survey.Places;
        var vectors = FindVectors(places) is [_, ..] found ? found : throw input.Error(
            "no place in it holds vectors: arrays of unquoted numbers, as in {\"v\": [1, 2]}, or float32 in base64.");
        IsPlain = Array.TrueForAll(vectors, IsField);
        Paths = IsPlain
            ? [.. vectors.Where(path => path == Survey.Top), .. Survey.Top.Members,
                .. places.Where(path => !IsField(path) && IsAsked(path))]
            : [.. places.Where(path => vectors.Contains(path) || IsLeaf(path)), .. KeysOfMaps(vectors)];
        Columns = RecordField.Describe(
            [.. Paths.Select(path => new RecordField(NameOf(path), vectors.Contains(path) ? ColumnKind.Vector : KindOf(path)))], options);
        Columns = IsPlain ? Columns
            : Columns with { IsEnvelope = true, LikelyId = Likely(IdKeys, vectors[0]), LikelyLabel = Likely(LabelKeys, vectors[0]) };
    }

    public JsonSurvey Survey { get; }

    /// <summary>Whether each outermost value is a record with its vector in a field, or just that vector.</summary>
    public bool IsPlain { get; }

    /// <summary>The place of each column.</summary>
    public JsonPath[] Paths { get; }

    public FileColumns Columns { get; }

    /// <summary>Whether a name is a place's own, or the end of it. Brackets for arrays, as jq has them, are ignored.</summary>
    public static bool Means(string? asked, JsonPath path) =>
        asked is not null
            && ("." + path.Name).EndsWith("." + asked.Replace("[]", "", StringComparison.Ordinal).TrimStart('.'), StringComparison.Ordinal);

    private static bool IsField(JsonPath path) => path.Parent is null || (path.Parent.Parent is null && path.Level != path);

    private static bool IsLeaf(JsonPath path) => path.Kind is ColumnKind.Text or ColumnKind.Number || path.Vectors.Count > 0;

    private static bool IsBookkeeping(JsonPath path) => IdKeys.Concat(LabelKeys).Concat(OtherKeys).Contains(path.Key);

    private static JsonPath[] Prefer(JsonPath[] all, Predicate<JsonPath> test) => Array.FindAll(all, test) is [_, ..] some ? some : all;

    private static IEnumerable<JsonPath> KeysOfMaps(JsonPath[] vectors) =>
        vectors.SelectMany(path => path.Levels()).Where(level => level.Parent is { IsMap: true }).Distinct().Select(level => level.OwnKey);

    // The first plain record with a vector decides. In an envelope, it takes several to tell vectors from other lists.
    private bool HasVectors(JsonPath top, bool isUsual, bool mustHaveWanted)
    {
        JsonPath[] places = [top, .. top.All];
        var wanted = Array.FindAll(places, path => Means(_wantedVector, path));
        return (wanted.Length > 0 || mustHaveWanted ? wanted : places)
            .Any(path => path.Vectors.Count > 0 && (isUsual || (IsField(path) && !path.IsEncoded && !IsBookkeeping(path))));
    }

    private JsonPath[] FindVectors(JsonPath[] places)
    {
        var all = Array.FindAll(places, path => path.Vectors.Count > 0 && !(path.IsEncoded && path.Vectors.AreUneven));
        var others = Array.FindAll(all, path => !IsField(path) || path.IsEncoded);
        var fields = all.Except(others).ToArray();

        // A list as long as another place has vectors runs beside them, as their ids do.
        bool RunsBeside(JsonPath path) => path.Vectors.Count == 1 && path.Vectors.Length > 1
            && others.Any(other => other.Vectors.Count == path.Vectors.Length && other.Vectors.Length != path.Vectors.Length);
        var plain = Array.FindAll(fields, path => !IsBookkeeping(path) && !RunsBeside(path));
        bool Yields(JsonPath path) =>
            plain.Any(field =>
                path.IsEncoded || (field.Vectors.Length >= path.Vectors.Length && field.Vectors.Count >= path.Vectors.Count));
        var likely = others.All(Yields) ? fields : Prefer(
            Prefer(Prefer([.. all.Where(path => fields.Contains(path) || !Yields(path))], path =>
                !IsBookkeeping(path) && !RunsBeside(path)), path => path.Vectors.Length > 1),
            path => !path.Vectors.AreUneven);
        return [.. all.Where(path =>
            likely.Contains(path) || (Means(_wantedVector, path) && !likely.Any(other => other.Name == _wantedVector)))];
    }

    private bool IsAsked(JsonPath path) =>
        IsLeaf(path) && _asked.Any(name => name == path.Name && !Survey.Top.Members.Any(field => field.Name == name));

    // A short form that the user gave stands in for the name, if it fits only this place.
    private string NameOf(JsonPath path) => IsPlain ? path.Name
        : _asked.FirstOrDefault(name => Means(name, path) && Paths.Count(other => Means(name, other)) == 1) ?? path.Name;

    private ColumnKind KindOf(JsonPath path) =>
        !IsPlain && path.Kind == ColumnKind.Other ? ColumnKind.Number : path.Kind ?? ColumnKind.Text;

    // One value for many vectors names the reply, and no row.
    private int? Likely(string[] keys, JsonPath vectors)
    {
        bool Varies(JsonPath path) =>
            path.Values != 1 || vectors.Values == 1 || path.Vectors.Length == vectors.Values || Survey.HasManyTops;
        return Paths.Index().Where(one => keys.Contains(one.Item.Key) && Columns.KindOf(one.Index) != ColumnKind.Vector && Varies(one.Item))
            .OrderBy(one => Array.IndexOf(keys, one.Item.Key)).ThenBy(one => Math.Abs(one.Item.Values - vectors.Values))
            .Select(one => (int?)one.Index).FirstOrDefault();
    }
}
