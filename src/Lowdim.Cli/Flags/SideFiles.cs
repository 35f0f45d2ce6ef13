using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>Several files beside a command's main result. Those that are not committed vanish when this is disposed.</summary>
internal sealed class SideFiles(Invocation invocation) : IDisposable
{
    private readonly Dictionary<SideFileFlag, AtomicFile> _files = [];

    public AtomicFile[] All => [.. _files.Values];

    /// <summary>The file that a flag names, or null if it was not given.</summary>
    public AtomicFile? this[SideFileFlag flag] => _files.GetValueOrDefault(flag);

    public void Start(params SideFileFlag[] flags)
    {
        foreach (var flag in flags)
        {
            if (flag.Start(invocation) is { } file)
            {
                _files.Add(flag, file);
            }
        }
    }

    /// <summary>Starts files of numbers, whose extensions must name a format.</summary>
    public void StartData(params SideFileFlag[] flags)
    {
        Start(flags);
        foreach (string path in flags.Select(invocation.Get).OfType<string>())
        {
            DataWriter.FormatOf(path);
        }
    }

    /// <summary>Fills a file of numbers, if its flag was given. <paramref name="blocks"/> is read only then.</summary>
    public void Write<T>(SideFileFlag flag, WriteOptions options, Func<IEnumerable<RowBlock<T>>> blocks)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (this[flag] is not { } file)
        {
            return;
        }

        using var writer = DataWriter.Create<T>(file.Stream, invocation.Get(flag)!, options);
        foreach (var block in blocks())
        {
            writer.Write(block);
        }

        writer.Commit();
        invocation.WarnAbout(writer.Name, writer.Diagnostics);
    }

    /// <summary>Puts the files in place, when there is no main output to do that.</summary>
    public void Commit()
    {
        OutputFlags.RequireUninterrupted(invocation);
        AtomicFile.CommitTogether(commitMain: null, All);
    }

    public void Dispose() => Array.ForEach(All, file => file.Dispose());
}
