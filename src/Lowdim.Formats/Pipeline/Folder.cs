using System.Text;

namespace Lowdim.Formats;

/// <summary>Finds the data files of a folder.</summary>
internal static class Folder
{
    /// <summary>
    /// The files, all of one extension, in the order of their names with numbers by value: part2 before part10.
    /// </summary>
    public static List<string> DataFilesIn(string folder, ReadNotes notes)
    {
        var files = new List<string>();
        var entries = Directory.EnumerateFileSystemEntries(folder).Order(StringComparer.Ordinal);
        foreach (string path in entries.OrderBy(SortKey, StringComparer.Ordinal))
        {
            // Spark and its kin mark their bookkeeping so, and Excel its locks.
            string name = Path.GetFileName(path);
            if (name is ['.' or '_', ..] or ['~', '$', ..] || ExtensionOf(path) is ".bim" or ".fam" or PartManifest.Extension)
            {
                continue;
            }

            var reason = Directory.Exists(path) ? "a folder"
                : IsDescription(name) ? Phrase.Of($"a description ({Setting.Format.Is("files")} reads each file as a document)")
                : new FileInfo(path) is { LinkTarget: null, Length: 0 } ? "empty"
                : null;
            if (reason is null)
            {
                files.Add(path);
            }
            else
            {
                notes.LeaveOut($"{path}, which is {reason}");
            }
        }

        return files.DistinctBy(ExtensionOf).ToArray() switch
        {
            [] => throw Place.Of(folder).Error($"the folder holds no data file. Folders within it are not searched."),
            [_] => files,
            [var one, var other, ..] => throw Place.Of(folder).Ambiguous(
                $"it holds files of several kinds, such as {Path.GetFileName(one)} and {Path.GetFileName(other)}. "
                + $"Name those to read, as in {Path.Combine(folder, "*" + Path.GetExtension(one))}, "
                + $"or give {Setting.Format.Is("files")} to read each as a document."),
        };
    }

    private static string ExtensionOf(string path) => Path.GetExtension(Compression.WithoutExtension(path)).ToLowerInvariant();

    private static bool IsDescription(string name) =>
        ExtensionOf(name) == ".md" || name.ToUpperInvariant() is "README" or "README.TXT" or "LICENSE" or "LICENSE.TXT";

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
}
