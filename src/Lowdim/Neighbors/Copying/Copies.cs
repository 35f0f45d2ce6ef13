using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>
/// The rows by a hash of their values. With it a stored row always finds itself and its copies, whatever the method misses.
/// </summary>
/// <param name="Keys">The hash in the upper half and the slot in the lower, sorted.</param>
internal sealed record Copies(ReadOnlyMemory<long> Keys)
{
    // What has changed since the keys were sorted.
    private readonly HashSet<int> _outdated = [];
    private readonly Dictionary<long, List<int>> _later = [];

    /// <summary>Also gives for each slot the lowest one with the same 64-bit hash.</summary>
    public static (Copies Copies, int[] FirstOf) Of<T>(SlotRows<T> rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (keys, slots, firstOf) = (new long[rows.Count], rows.Slots.ToArray(), new int[rows.Slots.LastOrDefault() + 1]);
        rows.ForBlocks(run.Silent, (first, block) =>
        {
            for (int row = 0; row < block.Rows; row++)
            {
                keys[first + row] = FullHashOf(new RowView<T>(block, row));
            }
        });
        Array.Sort(keys, slots);
        for (int start = 0, end; start < keys.Length; start = end)
        {
            for (end = start + 1; end < keys.Length && keys[end] == keys[start];)
            {
                end++;
            }

            slots.AsSpan(start..end).Sort();
            for (int i = start; i < end; i++)
            {
                (firstOf[slots[i]], keys[i]) = (slots[start], (keys[i] >> 32 << 32) | (uint)slots[i]);
            }
        }

        Array.Sort(keys);
        return (new(keys), firstOf);
    }

    /// <summary>The keys of the rows that may equal the query, by rising row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlyMemory<long> KeysLike<T>(RowView<T> query)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long hash = HashOf(query);
        var from = Keys[FirstFrom(hash)..];
        return from.IsEmpty || from.Span[0] > (hash | uint.MaxValue) ? default : from[..~from.Span.BinarySearch(hash | uint.MaxValue)];
    }

    /// <summary>The slots of the rows that may equal the query, with the changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IEnumerable<int> SlotsLike<T>(RowView<T> query)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var keys = KeysLike(query);
        var later = _later.Count == 0 ? null : _later.GetValueOrDefault(HashOf(query));
        return keys.IsEmpty ? later ?? []
            : MemoryMarshal.ToEnumerable(keys).Select(ScoreKeys.Row).Where(slot => !_outdated.Contains(slot)).Concat(later ?? []);
    }

    public void Add<T>(int slot, RowView<T> row)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (CollectionsMarshal.GetValueRefOrAddDefault(_later, HashOf(row), out _) ??= []).Add(slot);

    public void Remove<T>(int slot, RowView<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!_later.TryGetValue(HashOf(row), out var slots) || !slots.Remove(slot))
        {
            _outdated.Add(slot);
        }
        else if (slots.Count == 0)
        {
            _later.Remove(HashOf(row));
        }
    }

    /// <summary>The keys with the changes, and with the slots of a saved file.</summary>
    public ReadOnlyMemory<long> KeysFor(int[]? savedSlotOf)
    {
        if (_outdated.Count == 0 && _later.Count == 0 && savedSlotOf is null)
        {
            return Keys;
        }

        long[] keys = [.. MemoryMarshal.ToEnumerable(Keys).Where(key => !_outdated.Contains(ScoreKeys.Row(key)))
            .Concat(_later.SelectMany(hash => hash.Value.Select(slot => hash.Key | (uint)slot)))
            .Select(key => (key >> 32 << 32) | (uint)(savedSlotOf?[ScoreKeys.Row(key)] ?? ScoreKeys.Row(key)))];
        Array.Sort(keys);
        return keys;
    }

    // Hashes are spread evenly, so two guesses come close, where halving would wait for memory twenty times.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstFrom(long hash)
    {
        const int Around = 64;
        var keys = Keys.Span;
        double perKey = keys.Length / Math.ScaleB(1, 64);
        int guess = (int)Math.Min((hash + Math.ScaleB(1, 63)) * perKey, keys.Length - 1);
        guess = keys.IsEmpty ? 0 : (int)Math.Clamp(guess + (((double)hash - keys[guess]) * perKey), 0, keys.Length);
        int start = guess > Around && keys[guess - Around] < hash ? guess - Around : 0;
        int end = guess < keys.Length - Around && keys[guess + Around] > hash ? guess + Around : keys.Length;
        return start + (keys[start..end].BinarySearch(hash) is var place && place < 0 ? ~place : place);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long HashOf<T>(RowView<T> row)
        where T : unmanaged, IFloatingPointIeee754<T> => FullHashOf(row) >> 32 << 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long FullHashOf<T>(RowView<T> row)
        where T : unmanaged, IFloatingPointIeee754<T> => long.RotateLeft(
        (long)(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row.Values)) + XxHash3.HashToUInt64(MemoryMarshal.AsBytes(row.Indices))), 32);
}
