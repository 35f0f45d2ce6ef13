using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Lowdim.Cli;

/// <summary>The three standard streams, which tests replace.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error, bool errorIsTerminal)
{
    private const int UsualWidth = 120;

    /// <summary>Standard output as bytes, for data.</summary>
    public Stream Output => output;

    public TextWriter Out { get; } = WriterOn(output);

    public TextWriter Error { get; } = WriterOn(error);

    public bool ErrorIsTerminal => errorIsTerminal;

    /// <summary>The characters in a line of standard output. Asking takes time, so only the help does.</summary>
    public Func<int> Width { get; private init; } = () => UsualWidth;

    public static Terminal OfProcess() =>
        new(() => Raw(0, FileAccess.Read) ?? Console.OpenStandardInput(),
            Raw(1, FileAccess.Write) ?? Console.OpenStandardOutput(),
            Raw(2, FileAccess.Write) ?? Console.OpenStandardError(),
            !Console.IsErrorRedirected)
        {
            Width = () => !Console.IsOutputRedirected && Console.WindowWidth is > 0 and int columns ? columns : UsualWidth,
        };

    public Terminal WithOutput(Stream other) => new(openInput, other, error, errorIsTerminal);

    public Stream OpenInput() => openInput();

    /// <summary>Writes a line that must not fail in turn, as when standard error is closed.</summary>
    public void WriteError(string line)
    {
        try
        {
            Error.WriteLine(line);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
        }
    }

    private static StreamWriter WriterOn(Stream stream) => new(stream, new UTF8Encoding(false)) { AutoFlush = true };

    // The console's streams hide a closed pipe, so a run would go on for nobody. But only they share the position in a
    // redirected file with the shell.
    private static FileStream? Raw(int descriptor, FileAccess access)
    {
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        try
        {
            return new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), access, 0) is { CanSeek: false } pipe
                ? pipe
                : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
