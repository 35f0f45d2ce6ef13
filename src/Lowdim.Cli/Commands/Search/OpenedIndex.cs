using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>An index of rows, or of documents together with the index of their rows.</summary>
internal sealed record OpenedIndex(NeighborIndex Rows, DocumentIndex? Documents) : IDisposable
{
    public OpenedIndex(DocumentIndex documents)
        : this(documents.Index, documents)
    {
    }

    public string Things => Documents is null ? "row" : "document";

    public static OpenedIndex Open(string path, bool verify)
    {
        try
        {
            return DocumentIndex.IsIn(path) ? new(DocumentIndex.Open(path, verify)) : new(NeighborIndex.Open(path, verify), null);
        }
        catch (LowdimException error) when (Directory.Exists(path) || IsData(path, error))
        {
            throw new LowdimException(
                $"{path}: it is {(Directory.Exists(path) ? "a folder, " : "")}not an index. "
                + $"Make one with 'lowdim index {path} -o INDEX.lowdim', and give that.",
                error);
        }
    }

    /// <summary>Passes the documents of some files to <paramref name="use"/>, and tells what reading them has shown.</summary>
    public static TResult WithDocuments<TResult>(Invocation invocation, DataFile file, Func<IEnumerable<Document>, TResult> use)
    {
        using var input = PreparedInput.Of(invocation, file, _ => Preparation.None(file.Columns));
        var result = use(file.ReadDocuments(new() { CancellationToken = invocation.Interruption.Token }));
        input.ReportReading();
        return result;
    }

    public void Save(Stream stream)
    {
        if (Documents is null)
        {
            Rows.Save(stream);
        }
        else
        {
            Documents.Save(stream);
        }
    }

    public void Dispose() => Rows.Dispose();

    // A file that is named as an index, or cannot be read at all, keeps the error that says what is wrong with it.
    private static bool IsData(string path, LowdimException error) =>
        error.InnerException is not (IOException or UnauthorizedAccessException) && File.Exists(path)
        && !path.EndsWith(".lowdim", StringComparison.OrdinalIgnoreCase) && !Model.IsModelFile(path);
}
