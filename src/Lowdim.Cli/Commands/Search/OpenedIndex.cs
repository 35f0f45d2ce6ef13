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

    public static OpenedIndex Open(string path, bool verify) =>
        DocumentIndex.IsIn(path) ? new(DocumentIndex.Open(path, verify)) : new(NeighborIndex.Open(path, verify), null);

    /// <summary>Passes the documents of some files to <paramref name="use"/>, and tells what reading them has shown.</summary>
    public static TResult WithDocuments<TResult>(Invocation invocation, DataFile file, Func<IEnumerable<Document>, TResult> use)
    {
        using var input = PreparedInput.Of(invocation, file, _ => Preparation.None(file.Columns));
        var result = use(file.ReadDocuments(new() { CancellationToken = invocation.Interruption.Token }));
        input.ReportReading();
        return result;
    }

    public void Dispose() => Rows.Dispose();
}
