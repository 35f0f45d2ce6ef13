namespace Lowdim;

/// <summary>The groups of equal rows, by their slots. A group has one code, which bears the slot of its first row.</summary>
internal sealed class SharedCodes
{
    private readonly Dictionary<int, List<int>> _groupOf = [];

    /// <summary>Each row but the first of its group, and that first, by rising slot.</summary>
    public IEnumerable<(int Slot, int First)> Pairs =>
        _groupOf.Select(member => (Slot: member.Key, First: member.Value[0])).Where(pair => pair.Slot != pair.First).Order();

    /// <summary>The rising slots of a row's group, or null if it has no copies.</summary>
    public List<int>? GroupOf(int slot) => _groupOf.Count == 0 ? null : _groupOf.GetValueOrDefault(slot);

    public int FirstOf(int slot) => GroupOf(slot)?[0] ?? slot;

    public void Join(int slot, int member)
    {
        var group = _groupOf[slot] = GroupOf(member) ?? (_groupOf[member] = [member]);
        group.Insert(slot > group[^1] ? group.Count : ~group.BinarySearch(slot), slot);
    }

    /// <summary>Takes a row out of its group, and returns the first of those that are left. Null if it had no copies.</summary>
    public int? Leave(int slot)
    {
        if (!_groupOf.Remove(slot, out var group))
        {
            return null;
        }

        group.RemoveAt(group.BinarySearch(slot));
        if (group.Count == 1)
        {
            _groupOf.Remove(group[0]);
        }

        return group[0];
    }
}
