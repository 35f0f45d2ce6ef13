using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// Which rows an index has, and their ids and labels. A row has a number, which is for good, and a slot, by which the rest of the index
/// knows it. Both rise together, and they are equal until an index with removed rows is saved, which closes the gaps in the slots.
/// </summary>
internal sealed class RowCatalog(int count, TextList? ids, TextList? labels, int[]? numbers = null, int? nextRow = null)
{
    private const string NumbersName = "row_numbers";

    private readonly int _firstCount = count;
    private readonly int _firstNextRow = nextRow ?? count;
    private readonly HashSet<int> _removed = [];
    private readonly Dictionary<int, (string? Id, string? Label)> _later = [];
    private Dictionary<string, int[]>? _slotsOfId;
    private int[]? _liveSlots;

    /// <summary>The slots in use, those of removed rows too.</summary>
    public int Slots { get; private set; } = count;

    public int Count => Slots - _removed.Count;

    public int NextRow => _firstNextRow + (Slots - _firstCount);

    public bool HasIds { get; private set; } = ids is not null;

    public bool HasLabels { get; private set; } = labels is not null;

    /// <summary>Whether some row number has no row.</summary>
    public bool HasGaps => Count < NextRow;

    public static int Fitting(long rows) => rows <= Array.MaxLength
        ? (int)rows
        : throw new LowdimException($"An index numbers up to {Array.MaxLength} rows. Split them into several indexes.");

    public static RowCatalog Read(ModelReader file, ModelSection section)
    {
        int count = section.GetInt32("rows", min: 0), next = section.Has("next_row") ? section.GetInt32("next_row", min: count) : count;
        int[]? numbers = next > count ? file.ReadArray<int>(NumbersName, count) : null;
        TextList? Texts(string name) => section.GetBoolean(name) ? TextList.Read(file, name, count) : null;
        return numbers is null || numbers.Prepend(-1).Zip(numbers.Append(next)).All(pair => pair.First < pair.Second)
            ? new(count, Texts("ids"), Texts("labels"), numbers, next)
            : throw file.Damaged($"{NumbersName}.npy does not rise");
    }

    public void Write(ModelWriter file, JsonObject section)
    {
        bool isAsItWas = _later.Count == 0 && _removed.Count == 0;
        (section["ids"], section["labels"]) = (HasIds, HasLabels);
        (!HasIds ? null : isAsItWas ? ids : TextList.Of(LiveSlots().Select(IdAt)!))?.Write(file, "ids");
        (!HasLabels ? null : isAsItWas ? labels : TextList.Of(LiveSlots().Select(LabelAt)!))?.Write(file, "labels");
        if (HasGaps)
        {
            section["next_row"] = NextRow;
            file.AddArray<int>(NumbersName, Array.ConvertAll(LiveSlots(), RowAt));
        }
    }

    /// <summary>These rows, which are those of <paramref name="earlier"/> and then new ones, with their numbers there.</summary>
    public RowCatalog NumberedAfter(RowCatalog earlier) => !earlier.HasGaps ? this : new(
        Slots,
        ids,
        labels,
        [.. earlier.LiveSlots().Select(earlier.RowAt), .. Enumerable.Range(earlier.NextRow, Slots - earlier.Count)],
        Fitting((long)earlier.NextRow + Slots - earlier.Count));

    public bool IsLive(int slot) => (uint)slot < Slots && (_removed.Count == 0 || !_removed.Contains(slot));

    /// <summary>The rising slots of all rows. The array must not be changed.</summary>
    public int[] LiveSlots() =>
        _liveSlots ??= [.. _removed.Count == 0 ? Enumerable.Range(0, Slots) : Enumerable.Range(0, Slots).Where(IsLive)];

    /// <summary>For each slot, the one that it has in a saved file. Null if they are the same.</summary>
    public int[]? SavedSlots()
    {
        int next = 0;
        return _removed.Count == 0 ? null : [.. Enumerable.Range(0, Slots).Select(slot => IsLive(slot) ? next++ : -1)];
    }

    public int RowAt(int slot) => slot >= _firstCount ? _firstNextRow + (slot - _firstCount) : numbers?[slot] ?? slot;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? SlotOf(int row) =>
        (row >= _firstNextRow ? _firstCount + (row - _firstNextRow) : numbers is null ? row : Array.BinarySearch(numbers, row)) is int slot
        && IsLive(slot) ? slot : null;

    /// <summary>The rising slots of the rows with an id. An index that was built with repeated ids has several.</summary>
    public int[] SlotsOf(string id) =>
        !HasIds ? [] : (_slotsOfId ?? LazyInitializer.EnsureInitialized(ref _slotsOfId, GroupByIds)).GetValueOrDefault(id, []);

    public string? IdAt(int slot) => !HasIds ? null : _later.TryGetValue(slot, out var texts) ? texts.Id : ids?[slot];

    public string? LabelAt(int slot) => !HasLabels ? null : _later.TryGetValue(slot, out var texts) ? texts.Label : labels?[slot];

    /// <summary>Adds a row at the next slot, or gives one that is there another label.</summary>
    public void Set(int slot, string? id, string? label)
    {
        if (slot == Slots)
        {
            (Slots, HasIds, HasLabels, _liveSlots) = (slot + 1, id is not null, label is not null, null);
            if (id is not null)
            {
                _slotsOfId?[id] = [.. SlotsOf(id), slot];
            }
        }

        if (HasIds || HasLabels)
        {
            _later[slot] = (id, label);
        }
    }

    public void Remove(int slot)
    {
        if (_slotsOfId is not null && IdAt(slot) is { } id && _slotsOfId.Remove(id, out int[]? slots) && slots.Length > 1)
        {
            _slotsOfId[id] = Array.FindAll(slots, other => other != slot);
        }

        _removed.Add(slot);
        _later.Remove(slot);
        _liveSlots = null;
    }

    private Dictionary<string, int[]> GroupByIds() =>
        LiveSlots().GroupBy(slot => IdAt(slot)!).ToDictionary(group => group.Key, group => group.ToArray());
}
