using System.Numerics;

namespace Lowdim.Formats;

/// <summary>One file format. Keep the class light: all are created at start-up, so it must load no other assembly.</summary>
/// <param name="name">What <see cref="ReadOptions.Format"/> calls it.</param>
/// <param name="extensions">Lower-case endings of file names, with their dot.</param>
internal abstract class FileFormat(string name, params string[] extensions)
{
    public string Name => name;

    public ReadOnlySpan<string> Extensions => extensions;

    /// <summary>Whether the content is text, so that <see cref="Recognizes"/> gets UTF-8 without a byte-order mark.</summary>
    public virtual bool IsText => false;

    /// <summary>What a written file can hold, or null if the format is only read.</summary>
    public virtual WriteAbilities? Writes => null;

    /// <summary>Whether a file that starts so, once decompressed, is of this format. The head may end within a line.</summary>
    public virtual bool Recognizes(ReadOnlySpan<byte> head) => false;

    /// <summary>Reads enough of <paramref name="input"/> to describe it. The caller disposes both.</summary>
    public abstract FormatReader Open(InputFile input, ReadRequest request);

    /// <summary>Whether the writer must seek, say to fill in a row count. A pipe then gets a temporary file's content.</summary>
    public virtual bool SeeksWhileWriting(WriteOptions options) => false;

    /// <summary>
    /// Starts a file on <paramref name="stream"/>, which the writer leaves open. Errors name <paramref name="path"/>.
    /// </summary>
    public virtual FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options)
        where T : unmanaged, IFloatingPointIeee754<T> => throw new NotSupportedException($"{Name} files are only read.");
}
