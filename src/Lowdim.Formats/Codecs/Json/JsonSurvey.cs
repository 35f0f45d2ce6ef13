namespace Lowdim.Formats;

/// <summary>Finds what stands where in JSON: from its first records, or from all of it if it is one object.</summary>
internal sealed class JsonSurvey
{
    private const int UsualRecords = 100;
    private const int MaxRecords = 10_000;
    private const int MaxPipeBytes = 1 << 22;
    private const int MaxBytesForRoles = 1 << 20;
    private const int MaxNameBytes = 256;

    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly string _complaint;
    private readonly JsonRoles? _roles;
    private readonly HashSet<string> _maps = [];

    /// <param name="input">The file.</param>
    /// <param name="options">How it is read.</param>
    /// <param name="complaint">What an error says of text that is not JSON.</param>
    /// <param name="hasEnough">Whether a tree has what is sought. It is told whether the usual number of records are in it.</param>
    /// <param name="maps">Tells which objects are maps, if any may be.</param>
    /// <param name="roles">The ids and labels to look out for a while longer, as the first record may lack them.</param>
    public JsonSurvey(
        InputFile input,
        ReadOptions options,
        string complaint,
        Func<JsonPath, bool, bool> hasEnough,
        JsonMaps? maps = null,
        JsonRoles? roles = null)
    {
        (_input, _options, _complaint, _roles, Top) = (input, options, complaint, roles, new(_maps));
        while (!TryWalk(hasEnough) || (!HasManyTops && maps?.Find(Top).Count(map => _maps.Add(map.Route)) > 0))
        {
            Top = new(_maps);
        }
    }

    public JsonPath Top { get; private set; }

    public bool HasManyTops { get; private set; }

    /// <summary>Whether there are several outermost values, each on a line of its own.</summary>
    public bool IsLines { get; private set; }

    /// <summary>Whether the first line only says what to do with the next, as in a file for a bulk API.</summary>
    public bool HasActions { get; private set; }

    public JsonPath[] Places => [Top, .. Top.All];

    public JsonScanner Scan(RunOptions run) => new(TextInput.Open(_input, _options, run), _input, Top, _complaint);

    /// <summary>Whether a field of the outermost object is named as an action is.</summary>
    public bool IsAction(JsonPath path) => path.Parent == Top && path.Key is "index" or "create" or "update";

    private static void SeeKind(JsonScanner scanner)
    {
        scanner.Path.Values++;
        scanner.Path.Kind ??= scanner.Token switch
        {
            JsonToken.Null => null,
            JsonToken.Number => ColumnKind.Number,
            JsonToken.Text or JsonToken.Truth => ColumnKind.Text,
            _ => ColumnKind.Other,
        };
    }

    private static void See(JsonScanner scanner)
    {
        var path = scanner.Path;
        var value = scanner.Token is JsonToken.Text or JsonToken.FlatArray ? scanner.Value : default;
        int length = JsonVectors.LengthOf(scanner.Token, value, path);
        SeeKind(scanner);
        if (scanner.Token == JsonToken.FlatArray)
        {
            path.Items += length;
            path.CountsUp = path.Key == "index" && CountsUp(value);
        }
        else if (scanner.Token == JsonToken.Text && value.Length <= MaxNameBytes)
        {
            path.FirstText ??= TextInput.Decode(value);
        }

        if (length > 0)
        {
            var (count, first, areUneven) = path.Lists;
            path.IsEncoded = count == 0 ? scanner.Token == JsonToken.Text : path.IsEncoded;
            path.Lists = count == 0 ? (1, length, areUneven) : (count + 1, first, areUneven || length != first);
        }
        else if (scanner.Token == JsonToken.Text && !value.IsEmpty)
        {
            path.Lists = path.Lists with { AreUneven = true };
        }
    }

    private static bool CountsUp(ReadOnlySpan<byte> items)
    {
        long next = 0;
        foreach (var item in items.Split((byte)','))
        {
            if (!NumberText.TryParse(items[item].Trim(" \t\r\n"u8), out double number) || number != next++)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Returns false if the walk must start again.</summary>
    private bool TryWalk(Func<JsonPath, bool, bool> hasEnough)
    {
        using var scanner = new JsonScanner(TextInput.Peek(_input, _options), _input, Top, _complaint);
        bool hasMore = false, isSettled = false;
        for (int records = 0; scanner.MoveNext();)
        {
            // What is peeked at of a pipe stays in memory.
            if (scanner.BytesRead > MaxPipeBytes && !_input.CanReadAgain)
            {
                _input.KeepForRereading();
                return false;
            }

            if (scanner.Depth > 0 && scanner.Tops.Count == 0 && scanner.Path.Parent is null && scanner.Path != Top && MarkOverflows())
            {
                return false;
            }

            if (scanner.IsStart && !isSettled)
            {
                See(scanner);
            }
            else if (scanner.Token is JsonToken.Text or JsonToken.Number && _roles!.MayServe(scanner.Path))
            {
                SeeKind(scanner);
                scanner.Path.Field.Values = Math.Max(scanner.Path.Field.Values, 1);
            }

            if (scanner.IsEnd && (scanner.Depth == 0 || (scanner.Depth == 1 && scanner.Path.Level == scanner.Path && !Top.IsMap)))
            {
                HasActions |= ++records == 1 && Top.Members.ToArray() is [var only] && IsAction(only) && only.Kind == ColumnKind.Other
                    && !scanner.AtEnd && Array.TrueForAll(Places, path => path.Vectors.Count == 0);
                isSettled = isSettled || records == MaxRecords || hasEnough(Top, records >= UsualRecords);
                if (isSettled && (_roles is null
                    || ((records >= UsualRecords || scanner.Position > MaxBytesForRoles) && !_roles.AwaitsAsked(Top))))
                {
                    hasMore = scanner.Depth == 0 && !scanner.AtEnd;
                    break;
                }
            }
        }

        HasManyTops = hasMore || scanner.Tops.Count > 1;
        IsLines = HasManyTops && scanner.Tops.AreLines;
        return true;
    }

    // An object that occurs once and has a thousand keys is a map, unless it is a record with that many fields.
    private bool MarkOverflows() => Places.Any(
        path => path.Overflows && path.Level == Top && (path != Top || path.Members.All(member => member.Kind == ColumnKind.Other))
            && _maps.Add(path.Route));
}
