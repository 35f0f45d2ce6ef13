using System.Text;
using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>Finds the data files of a folder: those in it, in its partitions, or in the list of a Hugging Face data set.</summary>
internal static class Folder
{
    private const int MaxPartitionDepth = 16;
    private const int MaxStateBytes = 1 << 24;

    /// <summary>The files, all of one extension, in the order of their names with numbers by value: part2 before part10.</summary>
    public static List<string> DataFilesIn(string folder, ReadNotes notes)
    {
        var place = Place.Of(folder);
        List<string> files = SavedDataSet(folder) ?? [.. FilesIn(folder, notes, depth: 0)];
        return files.DistinctBy(ExtensionOf).ToArray() switch
        {
            [] => throw place.Error("the folder holds no data file. Folders within it are searched only if they are named KEY=VALUE."),
            [_] => files,
            [var one, var other, ..] => throw place.Ambiguous(
                $"it holds files of several kinds, such as {Path.GetFileName(one)} and {Path.GetFileName(other)}. "
                + $"Name those to read, as in {Path.Combine(folder, "*" + Path.GetExtension(one))}, "
                + $"or give {Setting.Format.Is("files")} to read each as a document."),
        };
    }

    /// <summary>Whether a folder is laid out as a table or a data set, and so holds no documents of its own.</summary>
    public static bool IsDataSet(string folder) =>
        File.Exists(Path.Combine(folder, "dataset_dict.json")) || (File.Exists(Path.Combine(folder, "state.json")) && HasArrow(folder))
        || Directory.EnumerateDirectories(folder).Where(IsPartition).SelectMany(FileDocuments.FilesIn).Take(100)
            .Any(file => FormatRegistry.ByExtension(file) is not null);

    // Each run of digits is padded to one length, so that plain order is the order of the numbers.
    public static string SortKey(string path)
    {
        var key = new StringBuilder();
        for (var rest = Path.GetFileName(path.AsSpan()); !rest.IsEmpty;)
        {
            int digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : rest.Length;
            key.Append('0', digits == 0 ? 0 : Math.Max(0, 20 - digits)).Append(rest[..Math.Max(digits, 1)]);
            rest = rest[Math.Max(digits, 1)..];
        }

        return key.ToString();
    }

    private static IEnumerable<string> FilesIn(string folder, ReadNotes notes, int depth)
    {
        // Spark and its kin mark their bookkeeping so, and Excel its locks.
        string[] entries =
            [.. Directory.EnumerateFileSystemEntries(folder).Order(StringComparer.Ordinal).OrderBy(SortKey, StringComparer.Ordinal)
            .Where(path => (Path.GetFileName(path) is not (['.' or '_', ..] or ['~', '$', ..]) || IsPartition(path))
                && ExtensionOf(path) is not (".bim" or ".fam" or PartManifest.Extension))];
        if (Directory.Exists(Path.Combine(folder, "_delta_log")) || Directory.Exists(Path.Combine(folder, ".hoodie")))
        {
            notes.Warn("table-history", "the table's log is not read, so rows that it has deleted or replaced may be among those read");
        }

        bool isPartitioned = !entries.Any(path => File.Exists(path) && WhyNoData(path) is null);
        foreach (string path in entries)
        {
            if (isPartitioned && IsPartition(path))
            {
                notes.Guess(
                    $"the folders named {Excerpt.Of(Path.GetFileName(path).Split('=')[0])}=... are partitions, whose values are not read");
                foreach (string file in depth < MaxPartitionDepth ? FilesIn(path, notes, depth + 1)
                    : throw Place.Of(path).PastLimit($"its partitions are nested past the limit of {MaxPartitionDepth}."))
                {
                    yield return file;
                }
            }
            else if (WhyNoData(path) is { } reason)
            {
                notes.LeaveOut($"{path}, which is {reason}");
            }
            else
            {
                yield return path;
            }
        }
    }

    private static Phrase? WhyNoData(string path) => Directory.Exists(path) ? "a folder"
        : ExtensionOf(path) == ".md" || Path.GetFileName(path).ToUpperInvariant() is "README" or "README.TXT" or "LICENSE" or "LICENSE.TXT"
            ? Phrase.Of($"a description ({Setting.Format.Is("files")} reads each file as a document)")
        : new FileInfo(path) is { LinkTarget: null, Length: 0 } ? "empty"
        : null;

    // A link to a folder may loop.
    private static bool IsPartition(string path) =>
        Path.GetFileName(path).IndexOf('=') > 0 && new DirectoryInfo(path) is { Exists: true, LinkTarget: null };

    private static bool HasArrow(string folder) => Directory.EnumerateFiles(folder, "*.arrow").Any();

    /// <summary>The files that save_to_disk listed, without the caches that may lie beside them. Null for any other folder.</summary>
    private static List<string>? SavedDataSet(string folder)
    {
        var state = new FileInfo(Path.Combine(folder, "state.json"));
        if (File.Exists(Path.Combine(folder, "dataset_dict.json")))
        {
            string[] splits = [.. Directory.EnumerateDirectories(folder).Where(split =>
                new DirectoryInfo(split).LinkTarget is null && HasArrow(split)).Order()];
            return splits is [var only] ? SavedDataSet(only) : throw Place.Of(folder).Ambiguous(
                $"it holds {English.Count(splits.Length, "split")} of a data set. Name those to read: "
                + $"{English.Some(splits, ArrayChoice.MaxShown)}.");
        }

        if (!state.Exists || state.Length > MaxStateBytes || !HasArrow(folder))
        {
            return null;
        }

        try
        {
            return [.. JsonElement.Parse(File.ReadAllBytes(state.FullName)).GetProperty("_data_files").EnumerateArray()
                .Select(file => Path.Combine(folder, Path.GetFileName(file.GetProperty("filename").GetString() ?? "")))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw Place.Of(state.FullName).Damaged("it does not list the files of a data set. Name the .arrow files to read.", error);
        }
    }

    private static string ExtensionOf(string path) => Path.GetExtension(Compression.WithoutExtension(path)).ToLowerInvariant();
}
