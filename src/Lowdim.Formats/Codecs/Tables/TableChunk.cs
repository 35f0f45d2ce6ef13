using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Some records of a table and the rows parsed from them. Its memory serves one chunk after another.</summary>
internal sealed class TableChunk<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TablePlan _plan;
    private readonly CellConverter _converter;
    private byte[] _bytes = [];
    private int _length;
    private T[] _values = [];
    private List<string>? _ids;
    private List<string>? _labels;
    private bool _goesCellByCell;

    public TableChunk(TablePlan plan)
    {
        (_plan, Findings) = (plan, new(plan));
        _converter = new(plan, Findings);
    }

    public ChunkFindings Findings { get; }

    /// <summary>Whether the text had ended before this chunk.</summary>
    public bool IsEmpty => _length == 0 && !Findings.HasFailed;

    public int Rows { get; private set; }

    /// <summary>The number of lines in the chunk.</summary>
    public int Lines { get; private set; }

    /// <summary>The 0-based line of the chunk on which each row starts.</summary>
    public List<int> RowLines { get; } = [];

    /// <summary>For each blank line, the number of rows of the chunk above it.</summary>
    public List<int> BlankLines { get; } = [];

    public DenseMatrix<T> Values => new(Rows, _plan.Columns, _values.AsMemory(0, Rows * _plan.Columns));

    public RowBlock<T> Block => new(Values) { Ids = _ids, Labels = _labels };

    private ReadOnlySpan<byte> Text => _bytes.AsSpan(0, _length);

    public void Fill(ChunkReader reader)
    {
        Findings.Clear();
        (_length, Findings.Line) = (0, 0);
        try
        {
            if (!reader.TryRead(ref _bytes, out _length))
            {
                Findings.Fail(line => TableErrors.LineTooLong(_plan.Input, line));
            }
        }
        catch (LowdimException damage)
        {
            Findings.Fail(_ => damage);
        }
    }

    /// <summary>The same rows in double.</summary>
    public DenseMatrix<double> InDouble()
    {
        var exact = new TableChunk<double>(_plan) { _bytes = _bytes, _length = _length };
        exact.Parse(countOnly: false);
        return exact.Values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Parse(bool countOnly)
    {
        Rows = 0;
        RowLines.Clear();
        BlankLines.Clear();
        (_ids, _labels) = (_plan.IdColumn < 0 ? null : [], _plan.LabelColumn < 0 ? null : []);
        var scanner = new CellScanner(Text, _plan.Separator);

        // With commas in both roles a number must be seen within its cell, and so must a point that may mark thousands.
        _goesCellByCell = _plan.Point == _plan.Separator
            || (!countOnly && !_plan.IsPointKnown && _plan.Separator == ';' && DecimalGuess.HasPointBeforeThreeDigits(Text));
        bool recordsAreLines = countOnly && !Text.Contains((byte)'"');
        for (; !scanner.AtEnd && !Findings.HasFailed; scanner.NextLine())
        {
            Findings.Line = scanner.Lines;
            if (_bytes[scanner.Position] is not (>= (byte)'0' and <= (byte)'9') && HoldsNoData(scanner))
            {
                continue;
            }

            if (!countOnly)
            {
                RowLines.Add(scanner.Lines);
                ParseRow(ref scanner, NextRow());
            }
            else if (!recordsAreLines)
            {
                scanner.CountRest();
            }

            Rows++;
        }

        Lines = scanner.Lines;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> NextRow()
    {
        long needed = (Rows + 1L) * _plan.Columns;
        if (_values.Length < needed)
        {
            Array.Resize(ref _values, (int)Math.Clamp(needed + _values.Length, 1 << 10, Array.MaxLength));
        }

        return _values.AsSpan(Rows * _plan.Columns, _plan.Columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HoldsNoData(CellScanner scanner)
    {
        var line = scanner.RestOfLine;
        if (TableLines.IsBlank(line, _plan.Separator))
        {
            BlankLines.Add(Rows);
            if (_plan.Separator != ' ' && line.Contains(_plan.Separator))
            {
                Findings.Warn("empty-rows", "has only empty cells; such rows are skipped");
            }

            return true;
        }

        if (!TableLines.LooksLikeComment(line) || (_plan.HasTextFirst && scanner.CountRest() >= _plan.Targets.Length))
        {
            return false;
        }

        Findings.Warn("comment-lines", "starts with #; such lines are skipped");
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ParseRow(ref CellScanner scanner, Span<T> row)
    {
        int width = _plan.Targets.Length;
        for (int column = 0; (column = ParsePlainNumbers(ref scanner, column, row)) < width; column++)
        {
            if (!scanner.TryRead(out var cell))
            {
                Findings.FailOnCount(column);
                return;
            }

            if (scanner.HasOpenQuote)
            {
                Findings.FailAtCell(column, "a quote opens and does not close where a cell ends. Correct the line.");
                return;
            }

            if (!Take(cell, column, row))
            {
                // Cells that are missing are the likelier cause of text among the numbers.
                if (column + 1 + scanner.CountRest() is int cells && cells < width)
                {
                    Findings.FailOnCount(cells);
                }

                return;
            }
        }

        for (int cells = width + 1; scanner.InRecord && scanner.TryRead(out var extra); cells++)
        {
            if (extra.Length > 0)
            {
                Findings.FailOnCount(cells + scanner.CountRest());
            }
        }
    }

    /// <summary>The hot loop: parses cells that are nothing but a number, and returns the first column that is not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int ParsePlainNumbers(ref CellScanner scanner, int column, Span<T> row)
    {
        if (!scanner.InRecord || _goesCellByCell)
        {
            return column;
        }

        var text = Text;
        int[] targets = _plan.Targets;
        var (separator, point) = (_plan.Separator, _plan.Point);
        int at = scanner.Position;
        for (; (uint)column < (uint)targets.Length && targets[column] >= 0; column++)
        {
            while (text[at] == ' ')
            {
                at++;
            }

            int end = DecimalParser.Parse(text, at, point, out T value);
            if (end == at || (text[end] != separator && !CellScanner.IsLineEnd(text[end])))
            {
                break;
            }

            row[targets[column]] = value;
            at = end + 1;
            if (text[end] != separator)
            {
                (scanner.Position, scanner.InRecord) = (end, false);
                return column + 1;
            }
        }

        scanner.Position = at;
        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Take(Cell cell, int column, Span<T> row)
    {
        var text = CellNumbers.Trim(cell.In(Text));
        int target = _plan.Targets[column];
        if (target is not (TablePlan.NoNumber or TablePlan.Category))
        {
            return target >= 0 ? _converter.TryNumber(text, column, out row[target]) : _converter.TryVector(text, column, row);
        }

        if (column == 0 && TableLines.NamesTotal(text))
        {
            Findings.Warn(
                "total-row", $"is named {Excerpt.Quoted(text)}, and is read as a row like any other; remove it if it is none");
        }

        if (target == TablePlan.Category)
        {
            float code = _plan.Categories[column].CodeOf(cell.Decode(Text, _plan.Input.Notes));
            row[_plan.Schema.FeatureOf(column)] = T.CreateTruncating(code);
        }

        if (column == _plan.IdColumn)
        {
            _ids!.Add(cell.Decode(Text, _plan.Input.Notes));
        }

        if (column == _plan.LabelColumn)
        {
            if (!_converter.TryLabel(text, column, out string? plain))
            {
                return false;
            }

            _labels!.Add(plain ?? cell.Decode(Text, _plan.Input.Notes));
        }

        return true;
    }
}
