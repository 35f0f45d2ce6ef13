using System.Collections;

namespace Lowdim;

/// <summary>The ids or the labels of an index by row number, as they are at each moment. A removed row has an empty text.</summary>
internal sealed class TextsByRow(IndexContent content, Func<int, string?> textAt) : IReadOnlyList<string>
{
    public int Count => content.Catalog.NextRow;

    public string this[int row]
    {
        get
        {
            using var hold = content.Read();
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Count, nameof(row));
            return (content.Catalog.SlotOf(row) is int slot ? textAt(slot) : null) ?? "";
        }
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(row => this[row]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
