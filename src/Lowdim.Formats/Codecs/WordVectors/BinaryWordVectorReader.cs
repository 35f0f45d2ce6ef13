using System.Buffers;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Reads word2vec's binary form: a line with two counts, and then each word, a space and its values as float32.</summary>
internal sealed class BinaryWordVectorReader : FormatReader
{
    private const int MaxWordBytes = 1 << 12;
    private const int HeadBytes = 1 << 12;

    // As many numbers as text has in the head of a file.
    private const int TellingTokens = 64;

    private readonly InputFile _input;
    private readonly int _headerBytes;

    public BinaryWordVectorReader(InputFile input)
    {
        byte[] head = input.ReadHead(HeadBytes);
        (_input, _headerBytes) = (input, Array.IndexOf(head, (byte)'\n') + 1);
        var (rows, columns) = WordVectorFormat.CountsIn(head.AsSpan(0, _headerBytes).TrimEnd("\r\n"u8))!.Value;
        (Rows, Columns) = ArrayShape.AsMatrix(input, [rows, columns]);
        Schema = Schema with { StoredType = "float32", IdName = "id" };
        if (rows > input.Length / (columns * sizeof(float)))
        {
            throw CutShort();
        }
    }

    public override FileColumns FileColumns => base.FileColumns with { HasOwnRoles = true };

    /// <summary>Whether a line of counts and a word are followed by bytes that no text of numbers has.</summary>
    public static bool Starts(ReadOnlySpan<byte> head)
    {
        int lineEnd = head.IndexOf((byte)'\n');
        if (lineEnd < 0 || WordVectorFormat.CountsIn(head[..lineEnd].TrimEnd((byte)'\r')) is not var (_, columns)
            || head[lineEnd..].IndexOf((byte)' ') is not (> 1 and int space))
        {
            return false;
        }

        // A text file's first row may be shorter than a binary one, and its words be in any encoding.
        var values = head[(lineEnd + space + 1)..];
        var line = values.IndexOf((byte)'\n') is >= 0 and int end ? values[..end] : values;
        values = values[..(int)Math.Min(values.Length, columns * sizeof(float))];
        return values.ContainsAnyInRange((byte)0, (byte)8)
            || (!Ascii.IsValid(values) && Tokens.Count(line) < Math.Min(columns, TellingTokens));
    }

    public static bool Starts(InputFile input) => Starts(input.ReadHead(HeadBytes));

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var bytes = new BufferedStream(_input.Open(run), 1 << 16);
        bytes.ReadExactly(new byte[_headerBytes]);
        var (buffer, word, stored) = (new BlockBuffer<T>(), new ArrayBufferWriter<byte>(), new byte[Columns * sizeof(float)]);
        for (long first = 0; first < Rows;)
        {
            var block = buffer.Dense((int)Math.Min(Math.Min(blockRows, RowSource.BlockRowsFor(Columns)), Rows.Value - first), Columns);
            string[] words = new string[block.Rows];
            for (int row = 0; row < block.Rows; row++, first++)
            {
                words[row] = ReadWord(bytes, word, first);
                _ = bytes.ReadAtLeast(stored, stored.Length, throwOnEndOfStream: false) == stored.Length ? 0 : throw CutShort();
                new NumberType('f', sizeof(float)).Convert(stored, block.Row(row));
            }

            yield return new(block) { Ids = Schema.IdName is null ? null : words };
        }

        if (bytes.ReadByte() is not (-1 or '\n') || bytes.ReadByte() >= 0)
        {
            throw _input.Damaged($"more follows the {Rows} vectors that its header gives. It is damaged, or its values are not float32.");
        }
    }

    // The original tool ends each vector with a line end, and gensim does not.
    private string ReadWord(Stream bytes, ArrayBufferWriter<byte> word, long row)
    {
        word.ResetWrittenCount();
        for (int letter; (letter = bytes.ReadByte()) != ' ';)
        {
            word.Write(letter < 0 ? throw CutShort() : letter == '\n' && word.WrittenCount == 0 ? [] : [(byte)letter]);
            if (word.WrittenCount > MaxWordBytes || letter == 0)
            {
                throw _input.At(PlaceOfRow(row)).Damaged($"no word of up to {MaxWordBytes} bytes starts it. The file is damaged.");
            }
        }

        return TextInput.Decode(word.WrittenSpan, _input.Notes);
    }

    private LowdimException CutShort() =>
        _input.Damaged($"it ends before the last of the {Rows} x {Columns} values that its header gives. It is cut short: copy it again.");
}
