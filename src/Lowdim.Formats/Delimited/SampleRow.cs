using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>One of the first records of a table, with the kind of each cell.</summary>
internal sealed class SampleRow
{
    private readonly byte[] _text;
    private readonly ReadNotes _notes;
    private readonly Cell[] _cells;
    private readonly CellKind[] _kinds;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampleRow(byte[] text, TextPlace place, Cell[] cells, CellNumbers numbers, ReadNotes notes)
    {
        (_text, Place, _cells, _notes) = (text, place, cells, notes);
        _kinds = new CellKind[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            var kind = _kinds[i] = numbers.KindOf(cells[i].In(text));
            Numbers += kind is CellKind.Number or CellKind.Vector ? 1 : 0;
            Texts += kind is CellKind.Text or CellKind.Garbled ? 1 : 0;
            NumberBytes += kind is CellKind.Number or CellKind.Vector or CellKind.Missing ? cells[i].Length + 1 : 0;
            Filled = kind == CellKind.Empty ? Filled : i + 1;
        }
    }

    public TextPlace Place { get; }

    public bool LooksLikeComment { get; init; }

    public int Count => _cells.Length;

    /// <summary>The number of cells without the empty ones at the end.</summary>
    public int Filled { get; }

    /// <summary>How many cells are numbers or vectors.</summary>
    public int Numbers { get; }

    public int Texts { get; }

    /// <summary>How much of the line is made of numbers and their separators.</summary>
    public int NumberBytes { get; }

    public ReadOnlySpan<byte> Line => new CellScanner(_text, (byte)',') { Position = Place.Offset }.RestOfLine;

    public CellKind Kind(int column) => column < Count ? _kinds[column] : CellKind.Empty;

    public bool IsNumber(int column) => Kind(column) is CellKind.Number or CellKind.Vector;

    public bool IsText(int column) => Kind(column) is CellKind.Text or CellKind.Garbled;

    public bool IsQuoted(int column) => column < Count && _cells[column].IsQuoted;

    public ReadOnlySpan<byte> Bytes(int column) => column < Count ? CellNumbers.Trim(_cells[column].In(_text)) : [];

    public string Text(int column) => column < Count ? _cells[column].Decode(_text, _notes) : "";

    /// <summary>The cell as a number under either decimal mark, or NaN.</summary>
    public double Value(int column) =>
        NumberText.TryParse(Bytes(column), out double value) || NumberText.TryParse(Bytes(column), out value, (byte)',')
            ? value
            : double.NaN;

    /// <summary>Whether the row has this many cells, not counting empty ones beyond them.</summary>
    public bool Fits(int width) => Filled <= width && Count >= width;
}
