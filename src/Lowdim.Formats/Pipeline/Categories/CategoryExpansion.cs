using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Where the 0/1 columns of each category stand and what they are called. They take the place of their column.</summary>
internal sealed class CategoryExpansion
{
    // For each column of codes, its first column in the result; and one more for the end.
    private readonly int[] _starts;

    // For each member and code, the place among the member's values.
    private readonly int[][] _slots;

    /// <summary>Takes the values from the model, or else reads all of <paramref name="codes"/> for them.</summary>
    public CategoryExpansion(FormatReader codes, CategorySet set, Place file, ReadNotes notes)
    {
        Members = [.. set.Members];
        string[][] values = set.Saved.Length > 0
            ? Array.ConvertAll(Members, member => member.Saved!.Values)
            : CategoryScan.Run(codes, Members, file, notes);
        CategoryColumn[] categories = [.. Members.Select((member, i) => new CategoryColumn(member.Column, values[i]))];
        _slots = [.. Members.Select((member, i) => SlotsOf(member.Codes.Values, values[i]))];
        if (codes.Columns + values.Sum(some => some.Length - 1L) > Limits.DenseColumns)
        {
            throw file.PastLimit($"with {Setting.Categories} it passes the limit of {Limits.DenseColumns} columns.");
        }

        _starts = new int[codes.Columns + 1];
        for (int column = 0, next = 0; column < codes.Columns; column++)
        {
            _starts[column + 1] = _starts[column] + (next < Members.Length && Members[next].Place == column ? values[next++].Length : 1);
        }

        Schema = codes.Schema with { Columns = _starts[^1], Categories = categories };
        Schema = Schema with { ColumnNames = codes.Schema.ColumnNames is { } names ? NamesFrom(names, file) : null };
    }

    public CategorySet.Member[] Members { get; }

    public Schema Schema { get; }

    /// <summary>The column of codes behind a column of the result.</summary>
    public int SourceOf(int column) => Array.BinarySearch(_starts, column) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>Fills a row from one of codes. <paramref name="unseen"/> gets the member and the code of each unknown value.</summary>
    public void Expand<T>(ReadOnlySpan<T> codes, Span<T> row, Action<int, int> unseen)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int done = 0;
        for (int i = 0; i < Members.Length; i++)
        {
            int place = Members[i].Place;
            codes[done..place].CopyTo(row[_starts[done]..]);
            done = place + 1;
            var cells = row[_starts[place].._starts[done]];
            if (T.IsNaN(codes[place]))
            {
                cells.Fill(T.NaN);
                continue;
            }

            cells.Clear();
            int code = int.CreateTruncating(codes[place]);
            if ((uint)code < (uint)_slots[i].Length)
            {
                cells[_slots[i][code]] = T.One;
            }
            else
            {
                unseen(i, code);
            }
        }

        codes[done..].CopyTo(row[_starts[done]..]);
    }

    private static int[] SlotsOf(string[] byCode, string[] values)
    {
        var slots = values.Index().ToDictionary(value => value.Item, value => value.Index);
        return Array.ConvertAll(byCode[..values.Length], value => slots[value]);
    }

    private string[] NamesFrom(IReadOnlyList<string> plain, Place file)
    {
        string[] names = [.. Enumerable.Range(0, Schema.Columns).Select(column => plain[SourceOf(column)])];
        var used = plain.ToHashSet();
        foreach (var (member, category) in Members.Zip(Schema.Categories))
        {
            if (plain.Count(name => name == plain[member.Place]) > 1)
            {
                throw file.Error($"{member.Column} needs a name of its own for {Setting.Categories}. Rename it.");
            }

            // The model's spelling of the name, as the file's may differ in letter case.
            string stem = member.Saved?.Column.Name ?? plain[member.Place];
            for (int slot = 0; slot < category.Values.Length; slot++)
            {
                string name = names[_starts[member.Place] + slot] = $"{stem}={category.Values[slot]}";
                if (!used.Add(name))
                {
                    throw file.Error($"with {Setting.Categories} two columns are named '{Excerpt.Of(name)}'. Rename or drop one.");
                }
            }
        }

        return names;
    }
}
