using System.Collections;

namespace Lowdim;

/// <summary>The ids or the labels of an index by row number, as they are at each moment. A removed row has an empty text.</summary>
internal sealed class TextsByRow(Func<int> count, Func<int, string?> textOf) : IReadOnlyList<string>
{
    public int Count => count();

    public string this[int row] => (uint)row < Count ? textOf(row) ?? "" : throw new ArgumentOutOfRangeException(nameof(row));

    public static TextsByRow Of(IndexContent content, Func<int, string?> textAt) => new(() => content.Catalog.NextRow, row =>
    {
        using var hold = content.Read();
        return content.Catalog.SlotOf(row) is int slot ? textAt(slot) : null;
    });

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
