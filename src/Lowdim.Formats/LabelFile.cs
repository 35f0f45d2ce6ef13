namespace Lowdim.Formats;

/// <summary>Labels from a text table of their own, joined to some rows by id. The table may list more rows, in any order.</summary>
public sealed class LabelFile
{
    private const int MaxBytes = 1 << 28;

    // Among fewer rows, even real groups may have one row each.
    private const int MinToJudge = 10;

    // Headings that name the labels, from the likeliest.
    private static readonly string[] UsualNames = ["label", "population", "pop", "group", "class", "region"];

    private LabelFile(string[] labels, string choice, int unmatched, Diagnostic[] warnings) =>
        (Labels, Choice, Unmatched, Diagnostics) = (labels.AsReadOnly(), choice, unmatched, warnings.AsReadOnly());

    /// <summary>The label of each id that was asked for. It is empty where the table lacks the id.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Which columns were taken, in words.</summary>
    internal string Choice { get; }

    /// <summary>How many of the ids the table lacks.</summary>
    public int Unmatched { get; }

    /// <summary>What may make the labels wrong.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Reads a table with or without a header, parted by tabs, commas, semicolons, bars or spaces.</summary>
    /// <param name="path">The file.</param>
    /// <param name="ids">The ids to look up.</param>
    /// <param name="labelColumn">
    /// A name, a number from 1, first or last. The default is one named like "label", else the last, passing over any that does
    /// not part the rows into groups if another does.
    /// </param>
    /// <param name="idColumn">The same for the ids. The default is the column that holds most of them.</param>
    /// <exception cref="LowdimException">The table holds none of the ids, lacks a column, or gives an id two labels.</exception>
    public static LabelFile Join(string path, IReadOnlyList<string> ids, string? labelColumn = null, string? idColumn = null)
    {
        ArgumentNullException.ThrowIfNull(ids);
        using var input = InputFile.OpenPath(path);
        var wanted = ids.ToHashSet();
        byte[] text = ReadText(input);
        var rows = "\t,;| "u8.ToArray().Select(separator => Split(text, separator, input.Notes))
            .MaxBy(table => Matches(table, wanted).Max())!;
        int[] matches = Matches(rows, wanted);
        var above = rows.TakeWhile(row => !row.Any(wanted.Contains)).Take(10).ToArray();
        int width = rows.Where(row => row.Any(wanted.Contains)).Select(row => row.Length).DefaultIfEmpty().Max();
        int id = idColumn is null ? Array.IndexOf(matches, matches.Max()) : Find(idColumn, Setting.LabelsId, above, width, input);
        if (matches[id] == 0)
        {
            throw input.Error(
                $"{(idColumn is null ? "it" : "that column")} holds none of the rows' ids, "
                + $"such as {Excerpt.Of(ids.Count > 0 ? ids[0] : "")}, with a label.");
        }

        string[][] matched = [.. rows.Where(row => row.Length > id && wanted.Contains(row[id]))];
        int label = labelColumn is null ? Guess(matched, above, width, id) : Find(labelColumn, Setting.LabelsColumn, above, width, input);
        Dictionary<string, string> byId = [];
        foreach (string[] row in matched.Where(row => row.Length > label))
        {
            if (!byId.TryAdd(row[id], row[label]) && byId[row[id]] != row[label])
            {
                throw input.Error(
                    $"the id {Excerpt.Of(row[id])} has two labels, {Excerpt.Of(byId[row[id]])} and {Excerpt.Of(row[label])}. Remove one.");
            }
        }

        string[] labels = [.. ids.Select(name => byId.GetValueOrDefault(name, ""))];
        string[] values = [.. labels.Where(value => value != "").Distinct().Take(2)];
        if (values.Length < 2 && matched.Length > 1)
        {
            string content = values is [var only] ? $"only the label {Excerpt.Of(only)}" : "no label";
            input.Notes.Warn("constant-labels", $"column {label + 1} has {content} for these rows; {Setting.LabelsColumn} chooses another");
        }

        return new(
            labels,
            $"ids are in column {id + 1} and labels in column {label + 1}",
            ids.Count(name => !byId.ContainsKey(name)),
            input.Notes.Warnings);
    }

    private static int Guess(string[][] rows, string[][] headers, int width, int id)
    {
        var candidates = UsualNames.Select(name => IndexOfName(name, headers)).Concat(Enumerable.Range(0, width).Reverse())
            .Where(column => column >= 0 && column != id);
        return candidates.MaxBy(column => Merit([.. rows.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell != "")]));
    }

    /// <summary>2 for cells that form groups; 1 for one value, or for a value a row, as names have; 0 for none.</summary>
    private static int Merit(string[] cells) => cells.Distinct().Count() switch
    {
        0 => 0,
        1 => 1,
        int values => cells.Length >= MinToJudge && values >= 0.9 * cells.Length ? 1 : 2,
    };

    private static byte[] ReadText(InputFile input)
    {
        using var stream = TextInput.Open(input, new(), RunOptions.Default);
        using var text = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0; text.Write(buffer, 0, read))
        {
            if (text.Length + read > MaxBytes || buffer.AsSpan(0, read).Contains((byte)0))
            {
                throw input.Error($"labels must be in a text table of up to {MaxBytes >> 20} MB.");
            }
        }

        text.WriteByte((byte)'\n');
        return text.ToArray();
    }

    /// <summary>The rows of two cells or more, without empty cells at their ends.</summary>
    private static List<string[]> Split(byte[] text, byte separator, ReadNotes notes)
    {
        List<string[]> rows = [];
        List<string> cells = [];
        for (var scanner = new CellScanner(text, separator); !scanner.AtEnd; scanner.NextLine())
        {
            for (cells.Clear(); scanner.TryRead(out var cell);)
            {
                cells.Add(cell.Decode(text, notes).Trim());
            }

            if (cells.FindLastIndex(cell => cell.Length > 0) is > 0 and int last)
            {
                rows.Add([.. cells.Take(last + 1)]);
            }
        }

        return rows;
    }

    /// <summary>How many distinct ids each column holds.</summary>
    private static int[] Matches(List<string[]> rows, HashSet<string> ids)
    {
        int[] counts = new int[rows.Select(row => row.Length).Append(1).Max()];
        foreach (var (column, _) in rows.SelectMany(row => row.Index()).Where(cell => ids.Contains(cell.Item)).Distinct())
        {
            counts[column]++;
        }

        return counts;
    }

    private static int IndexOfName(string name, string[][] headers) => headers
        .Select(row => Array.FindIndex(row, cell => cell.TrimStart('#').Equals(name, StringComparison.OrdinalIgnoreCase)))
        .FirstOrDefault(column => column >= 0, -1);

    // Comments may stand above the table, so its header is the first line there that has the name.
    private static int Find(string column, Setting setting, string[][] headers, int width, InputFile input)
    {
        string[]? header = headers.FirstOrDefault(row => IndexOfName(column, [row]) >= 0) ?? headers.LastOrDefault();
        string[]? names = header?.Take(width).Select(cell => cell.TrimStart('#')).ToArray();
        return width == 0 ? 0 : new ColumnFinder(input, width, names).Find(column, setting);
    }
}
