using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Lowdim.Formats;

/// <summary>The documents of one file or folder.</summary>
internal abstract class DocumentSource
{
    /// <summary>The roles of the file's columns, or for other documents only whether they have names.</summary>
    public Schema Schema { get; protected set; } = new(1);

    /// <summary>Reads from the first document. Each is added to <paramref name="texts"/> as UTF-8 before it is announced.</summary>
    public abstract IEnumerable<DocumentTag> Read(TextList.Builder texts, RunOptions run);

    /// <summary>Narrows later reading to a shard, if that needs no reading of the documents before it.</summary>
    public virtual bool TrySeek(Shard shard) => false;

    protected static void Add(TextList.Builder texts, ReadOnlySpan<byte> text, ReadNotes notes) =>
        texts.Add(Utf8.IsValid(text) ? text : Repair(text, notes));

    /// <summary>The next line that is not blank.</summary>
    protected static bool TryReadFilled(LineReader lines, InputFile input, out ReadOnlySpan<byte> line)
    {
        while (lines.TryRead(out line))
        {
            if (line.Contains((byte)0))
            {
                throw input.At($"line {lines.LineNumber}").Damaged("it holds a NUL byte, so the file is damaged or not text.");
            }

            if (line.ContainsAnyExcept(" \t\x1A"u8))
            {
                return true;
            }
        }

        return false;
    }

    // Only the bytes that are not UTF-8 are read in another code page, so that one stray byte does not garble the rest.
    private static ReadOnlySpan<byte> Repair(ReadOnlySpan<byte> text, ReadNotes notes)
    {
        var repaired = new ArrayBufferWriter<byte>(text.Length);
        for (int length; !text.IsEmpty; text = text[length..])
        {
            bool valid = Rune.DecodeFromUtf8(text, out _, out length) == OperationStatus.Done;
            repaired.Write(valid ? text[..length] : Encoding.UTF8.GetBytes(TextInput.Decode(text[..length], notes)));
        }

        return repaired.WrittenSpan;
    }
}

/// <summary>What travels beside a document.</summary>
/// <param name="Line">The 1-based line on which it starts.</param>
/// <param name="Id">Its name, if the input gives names.</param>
/// <param name="Label">Its label, if the input has labels.</param>
internal readonly record struct DocumentTag(long Line, string? Id = null, string? Label = null);
