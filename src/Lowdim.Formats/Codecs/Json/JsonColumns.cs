namespace Lowdim.Formats;

/// <summary>
/// Presents the places of a JSON file as columns. In plain records those are the fields. Otherwise the vectors lie in an envelope,
/// as in a service's reply, and the columns are the places at any depth.
/// </summary>
internal sealed class JsonColumns
{
    private static readonly string[] OtherKeys = ["index", "indices", "columns", "shape"];

    private readonly JsonRoles _roles;
    private readonly string? _wantedVector;

    public JsonColumns(InputFile input, ReadRequest request)
    {
        var options = request.Options;
        (_wantedVector, _roles) = (options.ArrayName ?? request.Model?[Convention.Array], new(request));
        bool isNamedLines = Path.GetExtension(Compression.WithoutExtension(input.Name)).ToLowerInvariant() is ".jsonl" or ".ndjson";
        var maps = new JsonMaps(_wantedVector, options.ArrayName is not null, isNamedLines);
        Survey = new(
            input,
            options,
            "this is not one whole JSON object or array. Correct it, or copy the file again if it is cut short.",
            (top, isUsual) => HasVectors(top, isUsual, mustHaveWanted: options.ArrayName is not null),
            maps,

            // A field that a later record adds would become the last.
            options.Drop.Append(options.Id).Append(options.Label).Any(column => column?.Split('-')[^1] == "last") ? null : _roles);
        var places = Array.FindAll(Survey.Places, path => path.Values > 0);
        var vectors = FindVectors(places) is [_, ..] found ? found : throw input.Error(
            "no place in it holds vectors: arrays of unquoted numbers, as in {\"v\": [1, 2]}, or float32 in base64." + WhyNone(places));
        IsPlain = Array.TrueForAll(vectors, IsField) && !Survey.HasActions;
        Paths = IsPlain
            ? [.. vectors.Where(path => path == Survey.Top), .. Survey.Top.Members.Where(path => path.Values > 0),
                .. places.Where(path => !IsField(path) && IsAsked(path))]
            : [.. places.Where(path => vectors.Contains(path) || IsLeaf(path)), .. KeysOfMaps(vectors)];
        Columns = RecordField.Describe(
            [.. Paths.Select(path => new RecordField(NameOf(path), vectors.Contains(path) ? ColumnKind.Vector : KindOf(path)))], options);

        JsonPath[] others = [.. Paths.Except(vectors)];
        var chosen = Array.Find(vectors, path => Means(_wantedVector, path)) ?? vectors[0];
        int? ColumnOf(JsonPath? path) => path is null ? null : Array.IndexOf(Paths, path);
        Columns = Columns with
        {
            IsEnvelope = !IsPlain,
            LikelyId = IsPlain ? Columns.LikelyId ?? ColumnOf(JsonRoles.TextId(others.Where(IsField)))
                : ColumnOf(JsonRoles.Id(others, chosen, Survey)),
            LikelyLabel = IsPlain ? null : ColumnOf(JsonRoles.Label(others, chosen, Survey)),
            FullName = FullName,
            AllVectorsAs = maps.Declined,
        };
    }

    public JsonSurvey Survey { get; }

    /// <summary>Whether each outermost value is a record with its vector in a field, or just that vector.</summary>
    public bool IsPlain { get; }

    /// <summary>The place of each column.</summary>
    public JsonPath[] Paths { get; }

    public FileColumns Columns { get; }

    /// <summary>Whether a name is a place's own, or the end of it. Brackets for arrays, as jq has them, are ignored.</summary>
    public static bool Means(string? asked, string name) =>
        asked is not null
            && ("." + name).EndsWith("." + asked.Replace("[]", "", StringComparison.Ordinal).TrimStart('.'), StringComparison.Ordinal);

    public static bool Means(string? asked, JsonPath path) => Means(asked, path.Name);

    private static string WhyNone(JsonPath[] places)
    {
        var typed = Array.Find(places, path => path.Key == "$binary" || (path.Field != path && path.Field.Level == path.Field
            && path.Key.StartsWith("$number", StringComparison.Ordinal)));
        var encoded = places.Where(path => path is { Base64: not null, Lists: (_, > 3, false) } && !IsBookkeeping(path))
            .MaxBy(path => path.Lists.Length);
        return typed is not null
            ? $" {Excerpt.Of(typed.Name)} is extended JSON. Export it in relaxed mode, with binary vectors turned into arrays of numbers."
            : encoded is not null
            ? $" {Excerpt.Of(encoded.Name)} is base64, but its bytes do not look like float32. Ask for float32, or decode it first."
            : " Save a table with a number in each cell as CSV or Parquet.";
    }

    private static bool IsField(JsonPath path) => path.Parent is null || (path.Parent.Parent is null && path.Level != path);

    private static bool IsLeaf(JsonPath path) => path.Field == path && (JsonRoles.IsSingle(path) || path.Vectors.Count > 0);

    private static bool IsBookkeeping(JsonPath path) =>
        JsonRoles.IsIdKey(path.Key) || JsonRoles.IsLabelKey(path.Key) || OtherKeys.Contains(path.Key);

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
        var frame = new JsonFrame(Survey.Top);
        var all = Array.FindAll(places, path =>
            path.Vectors.Count > 0 && !(path.IsEncoded && path.Vectors.AreUneven) && (!frame.IsAxis(path) || Means(_wantedVector, path)));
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
        IsLeaf(path) && (path.Name == _wantedVector || _roles.Names(path)) && Survey.Top.Find(path.Name) is null;

    // A short form that the user gave stands in for the name of the vectors, if it fits only this place.
    private string NameOf(JsonPath path) =>
        !IsPlain && Means(_wantedVector, path) && Paths.Count(other => Means(_wantedVector, other)) == 1 ? _wantedVector! : path.Name;

    private string FullName(string asked) => Array.FindAll(Paths, path =>
        (!IsPlain && Means(asked, path)) || path.Members.Any(member => member.Field == path && Means(asked, member))) is [var only]
        ? NameOf(only)
        : asked;

    private ColumnKind KindOf(JsonPath path) => path.IsWrapper ? ColumnKind.Text
        : !IsPlain && path.Kind == ColumnKind.Other ? ColumnKind.Number
        : path.Kind ?? ColumnKind.Text;
}
