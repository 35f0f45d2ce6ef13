using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// The rows that a search may give. It is worked out at the first search, and again after each change of the index, so use one filter
/// for many searches. Any number of threads may share it.
/// </summary>
/// <example><code>
/// var recent = RowFilter.Where(row => dates[row].Year >= 2025);
/// Neighbor[] nearest = index.Search&lt;float&gt;(query, top: 10, recent);
/// </code></example>
public sealed class RowFilter
{
    // Takes the number that the index's row 0 has for the caller, which is not 0 in a later shard.
    private readonly Func<RowCatalog, int, IEnumerable<int>> _slotsIn;
    private Selection[] _selections = [];

    private RowFilter(Func<RowCatalog, int, IEnumerable<int>> slotsIn) => _slotsIn = slotsIn;

    /// <summary>The rows with these numbers. A number that has no row is passed over.</summary>
    public static RowFilter OfRows(IEnumerable<int> rows)
    {
        int[] numbers = [.. rows];
        return new((catalog, firstRow) => SlotsOf(numbers, catalog, firstRow));
    }

    /// <summary>The rows with these ids. An id that no row has is passed over.</summary>
    public static RowFilter OfIds(IEnumerable<string> ids)
    {
        string[] names = [.. ids];
        return new((catalog, _) => names.SelectMany(catalog.SlotsOf));
    }

    /// <summary>The rows with one of these labels, spelt exactly so.</summary>
    public static RowFilter OfLabels(params IEnumerable<string> labels)
    {
        HashSet<string?> names = [.. labels];
        return new((catalog, _) => catalog.LiveSlots().Where(slot => names.Contains(catalog.LabelAt(slot))));
    }

    /// <summary>The rows whose numbers pass a test. Every row is tested once, so make a new filter when the answers change.</summary>
    public static RowFilter Where(Func<int, bool> allows)
    {
        ArgumentNullException.ThrowIfNull(allows);
        return new((catalog, firstRow) => catalog.LiveSlots().Where(slot => allows(firstRow + catalog.RowAt(slot))));
    }

    /// <summary>The rows that both filters allow.</summary>
    public RowFilter And(RowFilter other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new((catalog, firstRow) => _slotsIn(catalog, firstRow).Intersect(other._slotsIn(catalog, firstRow)));
    }

    internal IEnumerable<int> SlotsIn(RowCatalog catalog) => _slotsIn(catalog, 0);

    /// <summary>What it allows in one state of an index.</summary>
    internal SelectedRows In(RowCatalog catalog, StateToken state, int firstRow)
    {
        foreach (var selection in _selections)
        {
            if (selection.State == state && selection.FirstRow == firstRow)
            {
                return selection.Rows;
            }
        }

        var rows = new SelectedRows(catalog.Slots, _slotsIn(catalog, firstRow).ToArray());
        _selections = [.. _selections.Where(selection => selection.State.IsCurrent), new(state, firstRow, rows)];
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> SlotsOf(int[] rows, RowCatalog catalog, int firstRow)
    {
        var slots = new List<int>(rows.Length);
        foreach (int row in rows)
        {
            if (row >= firstRow && catalog.SlotOf(row - firstRow) is int slot)
            {
                slots.Add(slot);
            }
        }

        return slots;
    }

    private sealed record Selection(StateToken State, int FirstRow, SelectedRows Rows);
}

/// <summary>Stands for an index between two of its changes.</summary>
internal sealed class StateToken
{
    public bool IsCurrent { get; set; } = true;
}
