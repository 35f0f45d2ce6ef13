using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Locality-sensitive hash tables. A probe reads one bucket of each table: the query's own, and then those across its nearest
/// cuts (multi-probe; Lv et al., 2007). A row is scored by the number of tables in which it is met.
/// </summary>
internal sealed class LshTables(LshFunctions hash, int count, int slotBits, Memory<int> starts, Memory<int> rows) : CandidateFinder
{
    private const int Tables = 32;
    private const int MaxCrossedCuts = 10;

    // Sets of cuts to cross, as masks over the cuts from the nearest on, by the expected sum of their squared distances.
    private readonly int[] _probeOrder = [.. Enumerable.Range(0, 1 << Math.Min(hash.PerTable, MaxCrossedCuts)).OrderBy(ExpectedCost)];

    public override int MaxProbes => _probeOrder.Length;

    private int Slots => 1 << slotBits;

    public static LshTables Build(Points points, IndexOptions options, RunOptions run)
    {
        int rowBits = BitOperations.Log2((uint)points.Count), count = points.Count;
        var hash = LshFunctions.Fit(points, Tables, Math.Max(rowBits - 3, 2), options, run);
        int slotBits = Math.Max(rowBits - 1, 4);
        var tables = new LshTables(hash, count, slotBits, new int[Tables * ((1 << slotBits) + 1)], new int[LengthFor(count, Tables)]);
        points.ForBlocks(run, (first, block) => tables.NoteSlots(first, hash.Directions.Apply(block, run.Silent with { Threads = 1 })));
        Work.For(Tables, run.Silent, tables.SortBySlot);
        return tables;
    }

    public static LshTables Read(ModelReader file, ModelSection section, int count, int width, IndexOptions options)
    {
        int tables = section.GetInt32("tables", Tables, Tables), perTable = section.GetInt32("functions", 1, 32);
        int slotBits = section.GetInt32("slot_bits", 1, 25);
        return new(
            new(width, perTable, options, file.ReadArray<float>("tables_origins", tables, perTable), (float)section.GetDouble("slab")),
            count,
            slotBits,
            file.MapArray<int>("tables_starts", tables, (1 << slotBits) + 1),
            file.MapArray<int>("tables_rows", tables, count));
    }

    public override JsonObject Write(ModelWriter file)
    {
        file.AddArray<float>("tables_origins", hash.Origins, Tables, hash.PerTable);
        file.AddArray<int>("tables_starts", starts, Tables, Slots + 1);
        file.AddArray<int>("tables_rows", rows, Tables, count);
        return new() { ["tables"] = Tables, ["functions"] = hash.PerTable, ["slab"] = (double)hash.Slab, ["slot_bits"] = slotBits };
    }

    public override int ProbesAfter(int probes) => probes + Math.Max(1, probes / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Offer(ReadOnlySpan<float> point, int probes, Shortlist list)
    {
        using var projected = new Scratch<float>(hash.Directions.Outputs);
        hash.Directions.Apply(point, projected.Span);
        Span<long> crossings = stackalloc long[hash.PerTable];
        Span<int> slots = stackalloc int[probes];
        var votes = VoteCounts.Start(count);
        for (int table = 0; table < Tables; table++)
        {
            uint key = hash.KeyOf(projected.Span, table, crossings);
            crossings.Sort();
            var tableStarts = StartsOf(table);
            for (int probe = 0; probe < probes; probe++)
            {
                uint probed = key;
                for (int mask = _probeOrder[probe]; mask != 0; mask &= mask - 1)
                {
                    probed += (uint)ScoreKeys.Row(crossings[BitOperations.TrailingZeroCount(mask)]);
                }

                // Two buckets may share a slot, whose rows must get one vote from a table.
                int slot = slots[probe] = SlotOf(probed);
                if (!slots[..probe].Contains(slot))
                {
                    votes.Vote(RowsOf(table)[tableStarts[slot]..tableStarts[slot + 1]]);
                }
            }
        }

        return (hash.Directions.Outputs * (20 + (0.08 * point.Length))) + (60.0 * Tables * probes) + votes.Count(list);
    }

    private static int ExpectedCost(int mask) =>
        Enumerable.Range(1, MaxCrossedCuts).Sum(rank => ((mask >> (rank - 1)) & 1) * rank * (rank + 1));

    private int SlotOf(uint key) => (int)(key >> (32 - slotBits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> StartsOf(int table) => starts.Span.Slice(table * (Slots + 1), Slots + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> RowsOf(int table) => rows.Span.Slice(table * count, count);

    // Until a table is sorted, the place of its rows holds the slot of each.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NoteSlots(int firstRow, DenseMatrix<float> projected)
    {
        Span<long> unused = stackalloc long[hash.PerTable];
        for (int table = 0; table < Tables; table++)
        {
            var slots = RowsOf(table)[firstRow..];
            for (int row = 0; row < projected.Rows; row++)
            {
                slots[row] = SlotOf(hash.KeyOf(projected.Row(row), table, unused));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortBySlot(int table)
    {
        Span<int> ends = StartsOf(table), sorted = RowsOf(table);
        int[] slots = sorted.ToArray();
        foreach (int slot in slots)
        {
            ends[slot]++;
        }

        for (int slot = 1; slot < ends.Length; slot++)
        {
            ends[slot] += ends[slot - 1];
        }

        // Filling each slot from its end leaves its start.
        for (int row = count - 1; row >= 0; row--)
        {
            sorted[--ends[slots[row]]] = row;
        }
    }
}
