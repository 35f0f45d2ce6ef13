using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>What each column of some sample rows holds.</summary>
internal sealed class ColumnKinds
{
    private readonly List<SampleRow> _rows;
    private readonly CellKind[] _kinds;

    /// <summary>
    /// A column is text if it has at least <paramref name="textsForEachNumber"/> times as many texts as numbers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ColumnKinds(List<SampleRow> rows, int width, int textsForEachNumber)
    {
        (_rows, _kinds) = (rows, new CellKind[width]);
        Span<int> counts = stackalloc int[(int)CellKind.Text + 1];
        for (int column = 0; column < width; column++)
        {
            counts.Clear();
            foreach (var row in rows)
            {
                counts[(int)row.Kind(column)]++;
            }

            int texts = counts[(int)CellKind.Text];
            int numbers = counts[(int)CellKind.Number] + counts[(int)CellKind.Vector];
            bool isText = texts > counts[(int)CellKind.Garbled] && texts >= textsForEachNumber * numbers;
            _kinds[column] = counts[(int)CellKind.Empty] == rows.Count ? CellKind.Empty
                : isText && !IsLoneTypo(column, texts) ? CellKind.Text
                : counts[(int)CellKind.Vector] > counts[(int)CellKind.Number] ? CellKind.Vector
                : CellKind.Number;
            NumberColumns += IsNumbers(column) ? 1 : 0;
        }
    }

    public int Width => _kinds.Length;

    public int NumberColumns { get; }

    /// <summary>Empty, Text, Vector or Number.</summary>
    public CellKind this[int column] => _kinds[column];

    public bool IsText(int column) => _kinds[column] == CellKind.Text;

    public bool IsNumbers(int column) => _kinds[column] is CellKind.Number or CellKind.Vector;

    public (int Numbers, int Texts) CountInNumberColumns(SampleRow row)
    {
        var (numbers, texts) = (0, 0);
        for (int column = 0; column < Math.Min(Width, row.Count); column++)
        {
            numbers += IsNumbers(column) && row.IsNumber(column) ? 1 : 0;
            texts += IsNumbers(column) && row.IsText(column) ? 1 : 0;
        }

        return (numbers, texts);
    }

    /// <summary>Whether the column holds whole numbers that go up by one from row to row.</summary>
    public bool CountsRows(int column)
    {
        if (_rows.Count == 0 || _rows[0].Kind(column) != CellKind.Number
            || _rows[0].Bytes(column).ContainsAnyExceptInRange((byte)'0', (byte)'9'))
        {
            return false;
        }

        double first = _rows[0].Value(column);
        for (int i = 1; i < _rows.Count; i++)
        {
            if (_rows[i].Value(column) != first + i)
            {
                return false;
            }
        }

        return true;
    }

    public bool IsDistinct(int column)
    {
        var seen = new HashSet<string>();
        return _rows.TrueForAll(row => seen.Add(TextInput.Decode(row.Bytes(column))));
    }

    // With nothing else in the column to go by, 1.5x is a number gone wrong, and a date or a time is not.
    private bool IsLoneTypo(int column, int texts) => texts == 1 && _rows.Exists(
        row => row.Bytes(column) is [>= (byte)'0' and <= (byte)'9', .. var rest] && !rest.ContainsAny("-/:"u8));
}
