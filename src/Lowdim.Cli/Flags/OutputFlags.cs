using System.CommandLine;
using System.Numerics;
using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>The flags that name a data file to write, and the writing of it.</summary>
internal sealed class OutputFlags(bool required = true)
{
    private const int SignalMilliseconds = 30;

    private readonly TextFlag _path = new(
        "--output", "FILE", "The file to write; its extension picks the format. - is a pipe.", "-o")
    { Required = required };

    private readonly TextFlag _format = new(
        "--output-format", "NAME", "The output's format. Default: by extension; csv for a pipe.");

    public void AddTo(Command command)
    {
        command.Add(_path);
        command.Add(_format);
    }

    public string? PathOf(Invocation invocation) => invocation.Get(_path);

    public bool IsGiven(Invocation invocation) => PathOf(invocation) is not null;

    /// <summary>Checks the output's name and format. Call it once, before any long work.</summary>
    /// <returns>The path, or null if none was given.</returns>
    public string? Claim(Invocation invocation, bool canWriteCodes = false)
    {
        string? path = invocation.Get(_path);
        invocation.WarnOfNoEffect(path is null, "without -o", _format);
        if (path is not null)
        {
            Claim(invocation, path);
            _ = canWriteCodes && NamesCodes(invocation) ? null : FormatOf(invocation);
        }

        return path;
    }

    public static void Claim(Invocation invocation, string path)
    {
        if (path is "-" or "/dev/stdout")
        {
            invocation.ReserveOutputForData();
        }
        else
        {
            invocation.Paths.AddOutput(path);
        }
    }

    /// <summary>Whether the output, which must have been given, is to be a compressed file.</summary>
    public bool NamesCodes(Invocation invocation) => FormatRegistry.NamesCodes(invocation.Get(_path)!, FormatName(invocation));

    /// <summary>Starts the output. Dispose the writer, after <see cref="Commit"/> if all went well.</summary>
    public DataWriter<T> Create<T>(Invocation invocation, WriteOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string path = invocation.Get(_path)!;
        options = options with { Format = FormatName(invocation) };
        var writer = path == "-"
            ? DataWriter.Create<T>(invocation.Terminal.Output, "standard output", options)
            : DataWriter.Create<T>(path, options);
        invocation.Interruption.Guard(writer);
        return writer;
    }

    /// <summary>The format of the output, which must have been given.</summary>
    public string FormatOf(Invocation invocation) => DataWriter.FormatOf(invocation.Get(_path)!, FormatName(invocation));

    /// <summary>Puts the output and any files beside it in place, unless the run was interrupted.</summary>
    public static void Commit<T>(Invocation invocation, DataWriter<T> writer, params AtomicFile?[] beside)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RequireUninterrupted(invocation);
        AtomicFile.CommitTogether(writer.Commit, beside);
        invocation.WarnAbout(writer.Name, writer.Diagnostics);
    }

    /// <summary>Call it before putting any file in place.</summary>
    public static void RequireUninterrupted(Invocation invocation)
    {
        // Ctrl-C also ends the program that feeds a pipe, and the end of its data can outrun the signal.
        if (invocation.ReadsPipe)
        {
            invocation.Interruption.Token.WaitHandle.WaitOne(SignalMilliseconds);
        }

        invocation.Interruption.Token.ThrowIfCancellationRequested();
    }

    /// <summary>Writes all <paramref name="blocks"/> and commits them.</summary>
    /// <returns>The number of rows.</returns>
    public long Write<T>(
        Invocation invocation, WriteOptions options, IEnumerable<RowBlock<T>> blocks, RunOptions run, params AtomicFile?[] beside)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var writer = Start(invocation, options, blocks, run);
        Commit(invocation, writer, beside);
        return writer.Rows;
    }

    /// <summary>Writes all <paramref name="blocks"/>, and leaves it to the caller to commit them.</summary>
    public DataWriter<T> Start<T>(Invocation invocation, WriteOptions options, IEnumerable<RowBlock<T>> blocks, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var writer = Create<T>(invocation, options);
        try
        {
            foreach (var block in blocks)
            {
                writer.Write(block, run);
            }

            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The result of a command that only writes rows. With a model, the JSON has its <paramref name="widths"/> as columns and k,
    /// like that of the command that saved it.
    /// </summary>
    public static void Summarize(Invocation invocation, string path, long rows, int columns, string type, (long, int)? widths = null) =>
        invocation.Summarize($"Wrote {rows} x {columns} {type} values to {Results.NameOf(path)}.", () =>
        {
            var json = new JsonObject { ["rows"] = rows, ["columns"] = columns, ["dtype"] = type, ["output"] = path };
            return widths is var (full, reduced) ? json.With(("columns", full), ("k", reduced)) : json;
        });

    public string? FormatName(Invocation invocation) => invocation.Get(_format) ?? (invocation.Get(_path) == "-" ? "csv" : null);
}
