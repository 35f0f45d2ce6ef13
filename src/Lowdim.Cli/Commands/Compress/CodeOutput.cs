using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>A compressed file that a command writes. It appears only when it is committed.</summary>
internal sealed class CodeOutput : IDisposable
{
    private readonly Invocation _invocation;
    private readonly AtomicFile? _file;

    /// <summary>Starts the file, so that a path which cannot be written fails before the work.</summary>
    public CodeOutput(Invocation invocation, string path)
    {
        if (Compression.ByExtension(path) is { } packing)
        {
            throw new LowdimException($"{path}: {packing.Name} would not make codes any smaller. End the name in .lowdim.");
        }

        (_invocation, _file) = (invocation, path == "-" ? null : AtomicFile.Create(path));
        Stream = _file?.Stream ?? new NamedOutputStream(invocation.Terminal.Output, "standard output", canSeek: false);
        invocation.Interruption.Guard(this);
    }

    public Stream Stream { get; }

    /// <summary>Puts the file and any others beside it in place, unless the run was interrupted.</summary>
    public void Commit(params AtomicFile?[] beside)
    {
        OutputFlags.RequireUninterrupted(_invocation);
        Stream.Flush();
        AtomicFile.CommitTogether(() => _file?.Commit(), beside);
    }

    public void Dispose() => _file?.Dispose();
}
