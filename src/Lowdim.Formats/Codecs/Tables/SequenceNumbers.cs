using System.Globalization;

namespace Lowdim.Formats;

/// <summary>Numbers the stretches of rows between blank lines, from 1, across the chunks of one reading.</summary>
internal sealed class SequenceNumbers
{
    private long _count;
    private string? _current;

    /// <summary>The ids of a chunk's rows. <paramref name="blankLines"/> has, for each blank line, the rows above it.</summary>
    public string[] Next(int rows, List<int> blankLines)
    {
        string[] ids = new string[rows];
        for (int row = 0, blank = 0; row <= rows; row++)
        {
            for (; blank < blankLines.Count && blankLines[blank] == row; blank++)
            {
                _current = null;
            }

            if (row < rows)
            {
                ids[row] = _current ??= (++_count).ToString(CultureInfo.InvariantCulture);
            }
        }

        return ids;
    }
}
