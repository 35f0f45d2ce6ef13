namespace Lowdim.Formats;

/// <summary>Whole files as documents, named by their paths: within the folder, if they came from one.</summary>
internal sealed class FileDocuments : DocumentSource
{
    private const int NamesShown = 5;

    private readonly List<(string Path, string Name)> _files = [];
    private readonly ReadOptions _options;
    private readonly ReadNotes _notes;
    private readonly bool _isOneFile;

    public FileDocuments(IReadOnlyList<string> paths, ReadOptions options, ReadNotes notes)
    {
        (_options, _notes, Schema) = (options, notes, new(1) { IdName = "file" });
        _isOneFile = paths is [var only] && !Directory.Exists(only);
        var others = new List<string>();
        foreach (string path in paths)
        {
            bool isFolder = Directory.Exists(path);
            foreach (string file in isFolder ? FilesIn(path) : [path])
            {
                string name =
                    (isFolder && paths.Count == 1 ? Path.GetRelativePath(path, file) : file).Replace(Path.DirectorySeparatorChar, '/');
                if (HeadOf(file, options) is not null)
                {
                    _files.Add((file, name));
                }
                else
                {
                    others.Add(isFolder ? name : throw (LeadsNowhere(path)
                        ? Place.Of(path).Error($"it is a broken link or a pipe, and each document must be a file.")
                        : Place.Of(path).Error($"it is not plain text. Save it as text first.")));
                }
            }
        }

        if (_files.Count == 0)
        {
            throw Place.Of(paths[0]).Error($"the folder holds no file of plain text. Save PDF and office files as text first.");
        }

        if (others.Count > 0)
        {
            string some = English.Some(others, NamesShown);
            notes.Warn("not-text", $"left out {English.Count(others.Count, "file")} that cannot be read as plain text: {some}");
        }
    }

    public IEnumerable<string> Paths => _files.Select(file => file.Path);

    /// <summary>
    /// The files in and below a folder, by name. Hidden ones, models, and links to folders, which may loop, are passed over.
    /// </summary>
    public static IEnumerable<string> FilesIn(string folder) => Directory.EnumerateFileSystemEntries(folder)
        .Where(path => Path.GetFileName(path) is not (['.', ..] or ['~', '$', ..]) && !path.EndsWith(".lowdim", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .OrderBy(Folder.SortKey, StringComparer.Ordinal)
        .SelectMany(path => !Directory.Exists(path) ? [path] : new DirectoryInfo(path).LinkTarget is null ? FilesIn(path) : []);

    /// <summary>The start of a file as UTF-8, or null if it is not plain text.</summary>
    public static byte[]? HeadOf(string path, ReadOptions options)
    {
        if (LeadsNowhere(path))
        {
            return null;
        }

        if (HasNoLength(path))
        {
            return [];
        }

        using var input = InputFile.OpenPath(path);
        byte[] head = TextInput.ReadHead(input, options, Prose.HeadBytes);
        return TableFormat.IsPlainText(head) && !head.AsSpan().StartsWith("%PDF"u8) ? head : null;
    }

    public override bool TrySeek(Shard shard)
    {
        var (start, end) = shard.RangeOf(_files.Count);
        _files.RemoveRange((int)end, _files.Count - (int)end);
        _files.RemoveRange(0, (int)start);
        return true;
    }

    public override IEnumerable<DocumentTag> Read(TextList.Builder texts, RunOptions run)
    {
        using var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        List<(Diagnostic Note, string Name)> warnings = [];
        for (int i = 0; i < _files.Count; i++)
        {
            var own = new ReadNotes();
            content.SetLength(0);
            Copy(_files[i].Path, content, buffer, run.Silent);
            Add(texts, content.GetBuffer().AsSpan(0, (int)content.Length), own);
            warnings.AddRange(own.Warnings.Select(note => (note, _files[i].Name)));
            run.Progress?.Report((i + 1.0) / _files.Count);
            yield return new(1, _files[i].Name);
        }

        // One warning for all the files that share it, as a folder may hold thousands.
        foreach (var alike in warnings.GroupBy(warning => warning.Note.Message))
        {
            var (note, names) = (alike.First().Note, English.Some(alike.Select(warning => warning.Name), alike.Count(), NamesShown));
            (_isOneFile ? _notes : _notes.About(names)).Warn(note.Code, note.Text);
        }
    }

    // To .NET, a broken link is a file that exists.
    private static bool LeadsNowhere(string path) => File.Exists(path) && RealPath.LengthOf(path) is null;

    // Besides an empty file, that is a named pipe, whose opening could wait for ever.
    private static bool HasNoLength(string path) => RealPath.LengthOf(path) == 0;

    private void Copy(string path, MemoryStream content, byte[] buffer, RunOptions run)
    {
        if (HasNoLength(path))
        {
            return;
        }

        using var input = InputFile.OpenPath(path);
        using var text = TextInput.Open(input, _options, run);
        for (int read; (read = text.Read(buffer)) > 0;)
        {
            content.Write(content.Length + read <= Limits.LineBytes
                ? buffer.AsSpan(0, read)
                : throw input.PastLimit($"it is longer than the limit of {Limits.LineBytes >> 20} MB for one document."));
        }
    }
}
