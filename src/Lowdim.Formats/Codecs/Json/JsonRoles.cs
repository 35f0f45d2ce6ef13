namespace Lowdim.Formats;

/// <summary>Finds the places that name, label and order the vectors.</summary>
internal sealed class JsonRoles(ReadRequest request)
{
    // From the likeliest. A batch's own "id" names the request, and "custom_id" what was embedded.
    private static readonly string[] IdKeys = ["custom_id", "recordId", "id", "_id", "ids", "uuid", "key", "pk", "doc_id", "(key)"];
    private static readonly string[] LabelKeys = ["label", "labels"];

    private readonly string?[] _named =
        [request.Options.Id ?? request.Model?.Id?.Name, request.Options.Label ?? request.Model?.Label?.Name];

    public static bool IsIdKey(string key) => IdKeys.Contains(key) || key.Equals("id", StringComparison.OrdinalIgnoreCase);

    public static bool IsLabelKey(string key) => LabelKeys.Contains(key, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a place holds one text or number at a time.</summary>
    public static bool IsSingle(JsonPath path) => path.Kind is ColumnKind.Text or ColumnKind.Number || path.IsWrapper;

    /// <summary>The id among the fields of plain records, if none is called so.</summary>
    public static JsonPath? TextId(IEnumerable<JsonPath> fields) => fields
        .Where(path => IdKeys.Contains(path.Key) && (path.Kind == ColumnKind.Text || path.IsWrapper))
        .MinBy(path => Array.IndexOf(IdKeys, path.Key));

    /// <summary>The id in an envelope. Without one, the index of a record with several vectors keeps those together.</summary>
    public static JsonPath? Id(JsonPath[] places, JsonPath vectors, JsonSurvey survey)
    {
        var frame = new JsonFrame(survey.Top);
        bool IsIndexList(JsonPath path) => path.Key == "index" && (path.Level == path || path.Items > 0) && !path.CountsUp
            && (frame.IsSplit || CountOf(path) == vectors.Level.Values);
        int Rank(JsonPath path) => path == frame.KeyBeside(vectors) || IsIndexList(path) ? IdKeys.Length : Array.IndexOf(IdKeys, path.Key);
        return Nearest(places, vectors, survey, Rank)
            ?? Indices(vectors, survey).LastOrDefault(index => index.Level != vectors.Level && places.Contains(index));
    }

    public static JsonPath? Label(JsonPath[] places, JsonPath vectors, JsonSurvey survey) =>
        Nearest(places, vectors, survey, path => Array.IndexOf(LabelKeys, path.Key));

    /// <summary>The numbers by which the records around these vectors are put in order, from the outermost list inward.</summary>
    public static JsonPath[] Indices(JsonPath vectors, JsonSurvey survey) => new JsonFrame(survey.Top).IsTable ? []
        : [.. vectors.Levels().Skip(survey.HasManyTops ? 0 : 1).Select(level => level.Find("index")).OfType<JsonPath>()
            .Where(index => index.Kind == ColumnKind.Number)];

    /// <summary>Whether the user or a model gives this place's whole name as the id or the label.</summary>
    public bool Names(JsonPath path) => _named.Contains(path.Name);

    public bool MayServe(JsonPath path) => IsIdKey(path.Key) || IsLabelKey(path.Key) || _named.Any(name => JsonColumns.Means(name, path))
        || (path.Key is ['$', ..] && path.Parent is { } outer && MayServe(outer));

    /// <summary>Whether the user names a usual id or label that is yet to be seen. Any other name may be mistyped.</summary>
    public bool AwaitsAsked(JsonPath top) => Array.Exists([request.Options.Id, request.Options.Label], name =>
        name?.Split('.')[^1] is { } key && (IsIdKey(key) || IsLabelKey(key))
        && !top.All.Exists(path => path.Values > 0 && path.Key.Equals(key, StringComparison.OrdinalIgnoreCase)));

    private static long CountOf(JsonPath path) => path.Items > 0 ? path.Items : path.Level.Values;

    // A record's own field comes before one in its metadata, then that of the innermost record, then the shallowest.
    private static JsonPath? Nearest(JsonPath[] places, JsonPath vectors, JsonSurvey survey, Func<JsonPath, int> rank)
    {
        var levels = vectors.Levels();
        int KeysOffTheWay(JsonPath path) => vectors.IsWithin(path) ? 0 : KeysOffTheWay(path.Parent!) + (path.Level == path ? 0 : 1);
        int LevelOf(JsonPath path) => path.Items == 0 && levels.Contains(path.Level) ? Array.IndexOf(levels, path.Level)
            : CountOf(path) == vectors.Level.Values ? levels.Length - 1
            : -1;

        // One value for many vectors names the reply, and no row. A list of another length is an error only if it is the record's own.
        bool Fits(JsonPath path) =>
            (CountOf(path) != 1 || vectors.Level.Values == 1 || survey.HasManyTops) && (LevelOf(path) >= 0 || KeysOffTheWay(path) == 1);
        return places.Where(path => rank(path) >= 0 && Fits(path))
            .MinBy(path => (KeysOffTheWay(path), -LevelOf(path), path.Name.Count('.'), rank(path)));
    }
}
