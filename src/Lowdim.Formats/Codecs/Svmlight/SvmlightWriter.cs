using System.Numerics;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Writes svmlight with indices from 1, which is what readers assume when no index is 0.</summary>
internal sealed class SvmlightWriter<T>(Stream stream, string path, int columns) : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxClassesShown = 10;

    private readonly TokenWriter _text = new(stream);
    private readonly OrderedDictionary<string, int> _classes = [];
    private bool _hasNumericLabels;
    private bool _reachedLastColumn;
    private long _rows;

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        for (int row = 0; row < block.Values.Rows; row++, _rows++)
        {
            // A line ends only when the next begins, so that Finish can add to the last.
            _text.Write(_rows > 0 ? "\n"u8 : []);
            string label = block.Labels?[row] ?? "0";
            WriteLabel(label);
            int written = 0;
            foreach (var (column, value) in new StoredEntries<T>(block.Values, row))
            {
                WritePair(column, value);
                written++;
            }

            if (written == 0 && label.Length == 0)
            {
                // A blank line would be no row.
                WritePair(columns - 1, T.Zero);
            }
        }
    }

    public override void Finish(long rows)
    {
        if (rows > 0 && !_reachedLastColumn)
        {
            // The largest index is all that tells a reader the width.
            WritePair(columns - 1, T.Zero);
        }

        _text.Write(rows > 0 ? "\n"u8 : []);
        _text.Flush();
        if (_classes.Count > 0)
        {
            string shown = English.Some(_classes, MaxClassesShown, pair => $"{pair.Value} for '{Excerpt.Of(pair.Key)}'");
            Warnings.Add(new(
                "labels-numbered",
                $"svmlight labels are numbers, so the labels are numbered as they first appear: {shown}; csv keeps the text"));
        }
    }

    private void WriteLabel(string label)
    {
        byte[] text = Encoding.UTF8.GetBytes(label);
        if (_classes.Count == 0 && (text.Length == 0 || SvmlightFormat.IsNumericLabel(text)))
        {
            _hasNumericLabels |= text.Length > 0;
            _text.Write(text);
        }
        else if (_hasNumericLabels)
        {
            throw new LowdimException(
                $"{path}, row {_rows + 1}: the label '{Excerpt.Of(label)}' follows labels that are numbers, "
                + $"and svmlight holds only those. Write .csv, or leave the labels out.");
        }
        else
        {
            _classes.TryAdd(label, _classes.Count + 1);
            _text.WriteWhole(_classes[label]);
        }
    }

    private void WritePair(int column, T value)
    {
        _text.Write(" "u8);
        _text.WriteWhole(column + 1L);
        _text.Write(":"u8);
        _text.WriteNumber(value);
        _reachedLastColumn |= column == columns - 1;
    }
}
