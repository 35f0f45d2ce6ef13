using System.Buffers;
using System.Buffers.Text;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>The ways in which JSON holds a vector: as an array of numbers, as that array in a string, or as float32 in base64.</summary>
internal sealed class JsonVectors(InputFile input, JsonPath path)
{
    private readonly MergeWatch _merges = new(input.Notes);
    private byte[] _decoded = [];

    private string Name => Excerpt.Of(path.Name);

    /// <summary>The number of values, or 0 if the value cannot be a vector. Base64 is added to the sample of its place.</summary>
    public static int LengthOf(JsonToken token, ReadOnlySpan<byte> value, JsonPath place)
    {
        if (TryOpen(token, value, out var items))
        {
            var first = (items.IndexOf((byte)',') is >= 0 and int comma ? items[..comma] : items).TrimEnd(" \t\r\n"u8);
            return !NumberText.IsMissing(items) && NumberText.TryParseCell(first, out float _) ? items.Count((byte)',') + 1 : 0;
        }

        byte[] bytes = [];
        if (token != JsonToken.Text || Decode(value, ref bytes) is not { Length: > 1 } floats)
        {
            return 0;
        }

        (place.Base64 ??= new()).See(floats);
        return floats.Length;
    }

    /// <summary>
    /// Fills a row with the scanner's value. Null and an empty array are missing, as is the list of one null that pandas writes.
    /// </summary>
    public void Read<T>(JsonScanner scanner, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var value = scanner.Token == JsonToken.Open ? default : scanner.Value;
        bool isList = TryOpen(scanner.Token, value, out var items);
        var floats = !isList && scanner.Token == JsonToken.Text ? Decode(value, ref _decoded) : default;
        if (scanner.Token == JsonToken.Null || (isList ? NumberText.IsMissing(items) : scanner.Token == JsonToken.Text && value.IsEmpty))
        {
            row.Fill(T.NaN);
        }
        else if (!isList && floats.IsEmpty)
        {
            throw input.At($"line {scanner.Line}").Error($"the field {Name} is not a flat array of numbers. Correct it, or write null."
                + (path.Route.EndsWith("[][]", StringComparison.Ordinal) ? $" {JsonFrame.SaveAsRecords}" : ""));
        }
        else if ((isList ? items.Count((byte)',') + 1 : floats.Length) is int length && length != row.Length)
        {
            throw input.At($"line {scanner.Line}").Error(RecordField.UnevenLists(path.Name, length, row.Length));
        }
        else if (isList)
        {
            Parse(items, row, scanner.Line);
        }
        else
        {
            TensorPrimitives.ConvertTruncating<float, T>(floats, row);
        }
    }

    private static bool TryOpen(JsonToken token, ReadOnlySpan<byte> value, out ReadOnlySpan<byte> items)
    {
        bool isQuoted = token == JsonToken.Text && value is [(byte)'[', .., (byte)']'];
        items = isQuoted ? value[1..^1].Trim((byte)' ') : value;
        return isQuoted || token == JsonToken.FlatArray;
    }

    private static ReadOnlySpan<float> Decode(ReadOnlySpan<byte> text, scoped ref byte[] bytes)
    {
        bytes = bytes.Length < text.Length ? new byte[text.Length] : bytes;
        return !text.Contains((byte)' ') && Base64.DecodeFromUtf8(text, bytes, out _, out int length) == OperationStatus.Done
            && length % sizeof(float) == 0 ? MemoryMarshal.Cast<byte, float>(bytes.AsSpan(0, length)) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Parse<T>(ReadOnlySpan<byte> items, Span<T> row, long line)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0, start = 0; i < row.Length; i++)
        {
            while (start < items.Length && items[start] <= ' ')
            {
                start++;
            }

            int end = DecimalParser.Parse(items, start, (byte)'.', out row[i]);
            if (end == start || (end < items.Length && items[end] != ','))
            {
                end = items[start..].IndexOf((byte)',') is >= 0 and int comma ? start + comma : items.Length;
                if (items[start..end].TrimEnd(" \t\r\n"u8) is var item && !NumberText.TryParseCell(item, out row[i]))
                {
                    throw input.At($"line {line}, value {i + 1} of {Name}").Error($"{Excerpt.Quoted(item)} is not a number.");
                }
            }

            _merges.See(row[i], items[start..end], i, line);
            start = end + 1;
        }
    }
}
