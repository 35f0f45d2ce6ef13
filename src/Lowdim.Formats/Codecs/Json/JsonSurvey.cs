namespace Lowdim.Formats;

/// <summary>Finds what stands where in JSON: from its first records, or from all of it if it is one object.</summary>
internal sealed class JsonSurvey
{
    private const int UsualRecords = 100;
    private const int MaxRecords = 10_000;
    private const int MaxPipeBytes = 1 << 22;
    private const int MinMapMembers = 3;

    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly string _complaint;
    private readonly HashSet<string> _maps = [];

    /// <param name="input">The file.</param>
    /// <param name="options">How it is read.</param>
    /// <param name="complaint">What an error says of text that is not JSON.</param>
    /// <param name="hasEnough">Whether a tree has what is sought. It is told whether the usual number of records are in it.</param>
    /// <param name="mayBeMap">Whether an object may be taken for a map.</param>
    public JsonSurvey(
        InputFile input, ReadOptions options, string complaint, Func<JsonPath, bool, bool> hasEnough, Func<JsonPath, bool> mayBeMap)
    {
        (_input, _options, _complaint, Top) = (input, options, complaint, new(_maps));
        while (!TryWalk(hasEnough) || (!HasManyTops && MarkMaps(mayBeMap)))
        {
            Top = new(_maps);
        }
    }

    public JsonPath Top { get; private set; }

    public bool HasManyTops { get; private set; }

    /// <summary>Whether there are several outermost values, each on a line of its own.</summary>
    public bool IsLines { get; private set; }

    public JsonPath[] Places => [Top, .. Top.All];

    public JsonScanner Scan(RunOptions run) => new(TextInput.Open(_input, _options, run), _input, Top, _complaint);

    private static void See(JsonScanner scanner)
    {
        var path = scanner.Path;
        int length = JsonVectors.LengthOf(scanner.Token, scanner.Value);
        path.Values++;
        path.Kind ??= scanner.Token switch
        {
            JsonToken.Null => null,
            JsonToken.Number => ColumnKind.Number,
            JsonToken.Text or JsonToken.Truth => ColumnKind.Text,
            _ => ColumnKind.Other,
        };
        if (length > 0)
        {
            var (count, first, areUneven) = path.Vectors;
            path.IsEncoded = count == 0 ? scanner.Token == JsonToken.Text : path.IsEncoded;
            path.Vectors = count == 0 ? (1, length, areUneven) : (count + 1, first, areUneven || length != first);
        }
        else if (scanner.Token == JsonToken.Text && !scanner.Value.IsEmpty)
        {
            path.Vectors = path.Vectors with { AreUneven = true };
        }
    }

    /// <summary>Returns false if the walk must start again.</summary>
    private bool TryWalk(Func<JsonPath, bool, bool> hasEnough)
    {
        using var scanner = new JsonScanner(TextInput.Peek(_input, _options), _input, Top, _complaint);
        bool hasMore = false;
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

            if (scanner.IsStart)
            {
                See(scanner);
            }

            bool endsRecord =
                scanner.IsEnd && (scanner.Depth == 0 || (scanner.Depth == 1 && scanner.Path.Level == scanner.Path && !Top.IsMap));
            if (endsRecord && (++records == MaxRecords || hasEnough(Top, records >= UsualRecords)))
            {
                hasMore = scanner.Depth == 0 && !scanner.AtEnd;
                break;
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

    // An object whose members each hold one vector of one length is a map, and so is any with the same keys beside it.
    private bool MarkMaps(Func<JsonPath, bool> mayBeMap)
    {
        var vectors = Top.All.FindAll(path => path.Level == Top && path.Vectors is (1, > 1, _));
        foreach (var path in Places.Where(path => path.Level == Top && !path.IsMap && path.Members.Skip(MinMapMembers - 1).Any()))
        {
            int[] lengths =
                [.. path.Members.Select(member => vectors.Find(vector => vector.IsWithin(member))?.Vectors.Length ?? 0).Distinct()];
            if (lengths is [> 0] && mayBeMap(path))
            {
                var keys = path.Members.Select(member => member.Key);
                _maps.UnionWith(
                    (path.Parent?.Members ?? [path]).Where(other => other.Members.Select(member => member.Key).SequenceEqual(keys))
                    .Select(other => other.Route));
                return true;
            }
        }

        return false;
    }
}
