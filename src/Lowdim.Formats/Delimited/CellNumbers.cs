using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Lowdim.Formats;

/// <summary>What a cell holds, as far as the cell alone can tell.</summary>
internal enum CellKind : byte
{
    Empty,
    Missing,
    Number,
    Vector,

    /// <summary>Digits and signs that make no number, such as 12% or 1.2.3. A column of these is an error, not text.</summary>
    Garbled,
    Text,
}

/// <summary>What the bytes of a cell hold: a missing value, a vector, or a number as <see cref="NumberSpelling"/> knows it.</summary>
internal sealed class CellNumbers(IReadOnlyList<string> missingWords)
{
    private const int LongestSpelling = 64;

    private static readonly SearchValues<char> NumberLetters = SearchValues.Create("0123456789eE.,;|'+-()<>%$€£¥ \t\u00A0\u202F");

    private readonly byte[][] _missingWords = missingWords.Count == 0 ? [] : [.. missingWords.Select(Encoding.UTF8.GetBytes)];

    /// <summary>Takes off padding, no-break spaces and a stray byte-order mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        while (true)
        {
            switch (text)
            {
                case [(byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r' or 0xA0, ..]: text = text[1..]; break;
                case [0xC2, 0xA0, ..]: text = text[2..]; break;
                case [0xEF, 0xBB, 0xBF, ..]: text = text[3..]; break;
                case [.., (byte)' ' or (byte)'\t' or (byte)'\n' or (byte)'\r']: text = text[..^1]; break;
                case [.., 0xC2, 0xA0]: text = text[..^2]; break;
                case [.., < 0x80, 0xA0]: text = text[..^1]; break;
                default: return text;
            }
        }
    }

    /// <summary>Parses trimmed text. In a cell of numbers, true, false and Fortran's D exponent count too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse<T>(ReadOnlySpan<byte> text, byte point, out T value, out bool grouped)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        grouped = false;
        if (NumberText.TryParse(text, out value, point))
        {
            return true;
        }

        bool isTrue = Ascii.EqualsIgnoreCase(text, "true"u8);
        value = isTrue ? T.One : T.Zero;
        return isTrue || Ascii.EqualsIgnoreCase(text, "false"u8)
            || (text.Length <= LongestSpelling && text is [< (byte)'A' or > 0x7F, ..]
                && NumberSpelling.Plain(TextInput.Decode(text).Replace('D', 'e'), (char)point, out grouped) is { } plain
                && NumberText.TryParse(Encoding.ASCII.GetBytes(plain), out value));
    }

    /// <summary>The inside of a vector's brackets, if trimmed text has them.</summary>
    public static bool TryOpenVector(ReadOnlySpan<byte> text, out ReadOnlySpan<byte> items)
    {
        // The first and last rows of a printed matrix have a bracket more.
        bool isVector = text is [(byte)'[', .., (byte)']'] or [(byte)'{', .., (byte)'}'];
        items = isVector ? Trim(text[1..^1].TrimStart((byte)'[').TrimEnd((byte)']')) : text;
        return isVector;
    }

    /// <summary>
    /// Takes the next item off the inside of a vector. Items are parted by a comma, a semicolon or white space.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<byte> TakeItem(scoped ref ReadOnlySpan<byte> items)
    {
        int end = 0;
        while (end < items.Length && items[end] is > (byte)' ' and not ((byte)',' or (byte)';'))
        {
            end++;
        }

        var item = items[..end];
        items = Trim(items[Math.Min(Math.Max(end, items is [< (byte)' ', ..] ? 1 : 0), items.Length)..]);
        items = items is [(byte)',' or (byte)';', ..] ? Trim(items[1..]) : items;

        // Python prints a list of NumPy numbers as [np.float32(0.5), ...].
        return item is [(byte)'n', (byte)'p', (byte)'.', .., (byte)')'] ? item[(item.IndexOf((byte)'(') + 1)..^1] : item;
    }

    public bool IsMissing(ReadOnlySpan<byte> text)
    {
        foreach (byte[] word in _missingWords)
        {
            if (text.SequenceEqual(word))
            {
                return true;
            }
        }

        return NumberText.IsMissing(text);
    }

    /// <summary>The kind of a cell, under either decimal mark.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CellKind KindOf(ReadOnlySpan<byte> cell)
    {
        var text = Trim(cell);
        return text.IsEmpty ? CellKind.Empty
            : NumberText.TryParse(text, out float plain) && !float.IsNaN(plain) ? CellKind.Number
            : IsMissing(text) ? CellKind.Missing
            : IsSpelledNumber(text) ? CellKind.Number
            : TryOpenVector(text, out var items) ? KindOfVector(items)
            : IsGarbled(text) ? CellKind.Garbled
            : CellKind.Text;
    }

    private static bool IsSpelledNumber(ReadOnlySpan<byte> text) =>
        text[0] != ',' && text[^1] != ','
            && (TryParse(text, (byte)',', out float _, out _) || TryParse(text, (byte)'.', out float _, out _));

    private static bool IsGarbled(ReadOnlySpan<byte> text)
    {
        if (!text.ContainsAnyInRange((byte)'0', (byte)'9') || text.ContainsAnyInRange((byte)'f', (byte)'z'))
        {
            return false;
        }

        // Dates, times and ranges are text: with a slash, a colon or a hyphen after a digit, or like 31.12.2024.
        string letters = TextInput.Decode(text);
        return !letters.Split('-').SkipLast(1).Any(before => before is [.., >= '0' and <= '9'])
            && letters.Split('.') is not [{ Length: <= 2 }, { Length: <= 2 }, { Length: 2 or 4 }]
            && letters[0] is not ('e' or 'E') && !letters.AsSpan().ContainsAnyExcept(NumberLetters);
    }

    private CellKind KindOfVector(ReadOnlySpan<byte> items)
    {
        var first = TakeItem(ref items);
        return IsMissing(first) ? items.IsEmpty ? CellKind.Missing : CellKind.Vector
            : NumberText.TryParse(first, out float _) ? CellKind.Vector
            : CellKind.Text;
    }
}
