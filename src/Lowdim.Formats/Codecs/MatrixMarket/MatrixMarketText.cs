using System.Numerics;
using System.Text;

namespace Lowdim.Formats;

/// <summary>One pass over a Matrix Market file: its header, and then exactly as many entry lines as that promises.</summary>
internal sealed class MatrixMarketText : IDisposable
{
    private readonly InputFile _input;
    private readonly LineReader _lines;
    private readonly MergeWatch _merges;
    private long _entriesRead;

    public MatrixMarketText(Stream text, InputFile input)
    {
        (_input, _lines, _merges) = (input, new(text, input), new(input.Notes));
        string[] banner = ReadBanner();
        if (banner is not [_, "matrix", "coordinate" or "array", var field, var symmetry]
            || field is not ("real" or "double" or "integer" or "unsigned-integer" or "pattern" or "complex")
            || symmetry is not ("general" or "symmetric" or "hermitian" or "skew-symmetric")
            || (banner[2], field) is ("array", "pattern")
            || banner[0].TrimStart('%') != "matrixmarket")
        {
            throw Error("a Matrix Market file starts with a line like '%%MatrixMarket matrix coordinate real general'.");
        }

        (IsCoordinate, IsPattern) = (banner[2] == "coordinate", field == "pattern");
        Mirror = field == "complex" ? throw Error("the values are complex. Save the real and imaginary parts side by side.")
            : symmetry == "general" ? 0
            : symmetry == "skew-symmetric" ? -1 : 1;
        (Rows, Columns, Entries) = ReadSizes();
    }

    public bool IsCoordinate { get; }

    /// <summary>Whether entries have no value, and stand for 1.</summary>
    public bool IsPattern { get; }

    /// <summary>What an entry is multiplied by across the diagonal: 1, -1, or 0 if the matrix has no symmetry.</summary>
    public int Mirror { get; }

    public long Rows { get; }

    public long Columns { get; }

    public long Entries { get; }

    public bool TryReadEntry(out Tokens entry)
    {
        bool found = TryReadData(out entry);
        if (found != _entriesRead++ < Entries)
        {
            throw Error(found
                ? $"there are more entries than the {Entries} that the header gives. Correct the header."
                : $"the file ends after {_entriesRead - 1} of its {Entries} entries. It is cut short: copy it again.");
        }

        return found;
    }

    /// <summary>The next token of an entry as a 0-based row or column.</summary>
    public int ReadIndex(ref Tokens entry, long length)
    {
        var token = entry.Next();
        long index = Tokens.WholeNumber(token);
        return index >= 1 && index <= length
            ? (int)(index - 1)
            : throw Error($"{Excerpt.Quoted(token)} is not an index from 1 to {length}. Correct the entry or the header.");
    }

    /// <summary>The value that ends an entry.</summary>
    public T ReadValue<T>(ref Tokens entry, long column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var token = IsPattern ? "1"u8 : entry.Next();
        if (!NumberText.TryParseCell(token, out T value))
        {
            throw Error(token.IsEmpty ? "the entry has no value." : $"{Excerpt.Quoted(token)} is not a number. Correct it.");
        }

        _merges.See(value, token, column, _lines.LineNumber);
        return entry.Next() is { IsEmpty: false } extra ? throw Error($"{Excerpt.Quoted(extra)} follows a whole entry.") : value;
    }

    public LowdimException Error(Phrase message) => _lines.Error(message);

    public void Dispose() => _lines.Dispose();

    private string[] ReadBanner()
    {
        while (_lines.TryRead(out var line))
        {
            if (Tokens.Count(line) > 0)
            {
                string text = Encoding.ASCII.GetString(line[..Math.Min(line.Length, 1024)]).ToLowerInvariant();
                return text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            }
        }

        return [];
    }

    private (long Rows, long Columns, long Entries) ReadSizes()
    {
        TryReadData(out var sizes);
        long rows = Tokens.WholeNumber(sizes.Next());
        long columns = Tokens.WholeNumber(sizes.Next());
        long entries = IsCoordinate ? Tokens.WholeNumber(sizes.Next())
            : Mirror == 0 ? rows * columns
            : rows * (rows + Mirror) / 2;
        if (rows > int.MaxValue || columns > int.MaxValue)
        {
            throw Error($"a side of {rows} x {columns} is past the limit of {int.MaxValue}.");
        }

        if (rows < 0 || columns < 0 || entries < 0 || !sizes.Next().IsEmpty)
        {
            throw Error($"expected the numbers of rows{(IsCoordinate ? ", columns and entries" : " and columns")}.");
        }

        if (Mirror != 0 && rows != columns)
        {
            throw Error($"a symmetric matrix must be square, not {rows} x {columns}.");
        }

        // An entry takes at least two bytes for each token.
        return entries > _input.Length / (IsCoordinate ? 4 : 2)
            ? throw Error($"the header promises {entries} entries, but the file has only {_input.Length} bytes. It is cut short.")
            : (rows, columns, entries);
    }

    private bool TryReadData(out Tokens tokens)
    {
        while (_lines.TryRead(out var line))
        {
            if (line.TrimStart(" \t"u8) is [not (byte)'%', ..])
            {
                tokens = new(line);
                return true;
            }
        }

        tokens = default;
        return false;
    }
}
