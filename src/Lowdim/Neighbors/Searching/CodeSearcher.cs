using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Searches an <see cref="InvertedFile"/>. If it has the <see cref="Rows"/>, it then measures exactly those that the codes cannot
/// tell from the nearest. Otherwise the estimates are the answer.
/// </summary>
internal sealed record CodeSearcher<T>(SearchMetric Metric, SearchSpace<T> Space, InvertedFile File) : Searcher<T>(Metric)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Measuring so many rows costs less than a look at the centroids and the cells.
    private const int MaxRowsSearchedExactly = 128;

    public override IndexMethod Method => IndexMethod.Signs;

    public StoredRows<T>? Rows { get; init; }

    /// <summary>The hashes of the <see cref="Rows"/>.</summary>
    public Copies? Copies { get; init; }

    public ProbeRule Rule { get; init; }

    /// <summary>The mean number of rows that were measured for a held-out query.</summary>
    public int Measured { get; init; }

    /// <summary>The mean work for a held-out query.</summary>
    public double Work { get; init; }

    /// <summary>That work when the cells were fitted.</summary>
    public double FittedWork { get; init; }

    /// <summary>The mean squared error that the points had before they were encoded, because they came from earlier codes.</summary>
    public double CarriedError { get; init; }

    public override int Candidates => Measured;

    public static CodeSearcher<T> Read(ModelReader file, ModelSection index, StoredRows<T> rows, int count, IndexOptions options)
    {
        var (space, section) = (SearchSpace<T>.Read(file, rows.Form, options, forCodes: true), file.GetSection(InvertedFile.Section));
        return new(options.Metric, space, InvertedFile.Read(file, count, space.Width, options.Seed))
        {
            Rows = options.Compact ? null : rows,
            Copies = options.Compact ? null : new(file.MapArray<long>("copies", count)),
            Rule = new(section.GetDouble("reach"), section.GetDouble("usual"), section.GetDouble("deviations"), section.GetDouble("spare"))
            {
                UsualNearest = section.GetDouble("usual_nearest"),
            },
            Measured = index.GetInt32("candidates", min: 0),
            FittedWork = section.GetDouble("fitted_work"),
            CarriedError = section.GetDouble("carried_error"),
        };
    }

    public override void Write(ModelWriter file, JsonObject section, int[]? savedSlotOf)
    {
        Space.Write(file);
        var cells = File.Write(file, savedSlotOf);
        (cells["reach"], cells["usual"], cells["deviations"], cells["spare"]) = (Rule.Reach, Rule.Usual, Rule.Deviations, Rule.Spare);
        (cells["usual_nearest"], cells["fitted_work"], cells["carried_error"]) = (Rule.UsualNearest, FittedWork, CarriedError);
        file.AddSection(InvertedFile.Section, cells);
        if (Copies is not null)
        {
            file.AddArray("copies", Copies.KeysFor(savedSlotOf));
        }
    }

    public override bool Takes(int top, SelectedRows? only) => Rows is null || only is not { Slots.Length: <= MaxRowsSearchedExactly };

    public override Answer Find(RowView<T> query, int top, SelectedRows? only) => Find(query, top, only, skips: null, out _);

    /// <summary>Writes a row's rotated point, and returns its bias.</summary>
    public float Place(RowView<T> row, Span<float> point, bool isQuery = false)
    {
        float bias = Space.Place(row, isQuery, point);
        File.Quantizer.Rotate(point);
        return bias;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Answer Find(RowView<T> query, int top, SelectedRows? only, Predicate<int>? skips, out int measured)
    {
        using var point = new Scratch<float>(Space.Width);
        Place(query, point.Span, isQuery: true);

        // One more than the top shows where it ends, and is the query itself if that is a stored row.
        int count = (int)Math.Min((Math.Max(top, Recall.Top) + 1.0) * Rule.Spare, Math.Max(top, File.Count));
        var rule = only is null ? Rule : Rule with { Reach = Math.Max(Rule.Reach, 1) };
        var (search, masks) = (CellSearch.OfThread, only?.MasksIn(File));
        var candidates = search.Find(File, point.Span, count, rule, masks, skips, floor: float.MinValue);
        measured = 0;
        if (Rows is null)
        {
            return Estimate(query, top, candidates, only);
        }

        // Where the errors dwarf the gaps between rows, the least estimates are just the luckiest. The exact distances show that,
        // and give a limit that holds.
        var found = Measure(query, top, candidates, only, skips, out measured);
        double last = Space.KeepsOrder && found.Length > 0 ? Space.SquaredFor(found[^1].Distance, LengthOf(query)) : double.MinValue;
        if (last > search.Last + (0.5 * rule.Deviations * MeanDeviationOf(candidates)))
        {
            candidates = search.Find(File, point.Span, count, rule, masks, skips, (float)Math.Min(last, float.MaxValue));
            found = Measure(query, top, candidates, only, skips, out measured);
        }

        return new(found);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MeanDeviationOf(ReadOnlySpan<Candidate> candidates)
    {
        double sum = 0;
        foreach (var candidate in candidates)
        {
            sum += candidate.Deviation;
        }

        return sum / candidates.Length;
    }

    // The chance that a normal value is below so many deviations, to within 0.01.
    private static double ChanceBelow(double deviations) => 1 / (1 + Math.Exp(-1.702 * deviations));

    private double LengthOf(RowView<T> query) => Metric == SearchMetric.L2 ? 0 : Math.Sqrt(query.SquaredLength);

    /// <summary>Adds up to <paramref name="most"/> allowed rows that have the code of this slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddGroup(int slot, int most, SelectedRows? only, List<int> slots)
    {
        if (File.Shared.GroupOf(slot) is not { } group)
        {
            slots.Add(slot);
            return;
        }

        for (int i = 0, end = slots.Count + most; i < group.Count && slots.Count < end; i++)
        {
            if (only?.Contains(group[i]) != false)
            {
                slots.Add(group[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Neighbor[] Measure(
        RowView<T> query, int top, ReadOnlySpan<Candidate> candidates, SelectedRows? only, Predicate<int>? skips, out int measured)
    {
        var (rows, list) = (Rows!, new List<int>(candidates.Length));
        foreach (var candidate in candidates)
        {
            AddGroup(candidate.Slot, top, only, list);
        }

        int copies = 0;
        foreach (int slot in Copies!.SlotsLike(query))
        {
            if (only?.Contains(slot) == false || !rows[slot].HasValuesOf(query))
            {
                continue;
            }

            if (!list.Contains(slot))
            {
                list.Add(slot);
            }

            if (++copies == top)
            {
                break;
            }
        }

        var slots = CollectionsMarshal.AsSpan(list);
        var nearest = new NearestList(top) { Skips = skips };
        int ahead = Math.Clamp(2 * Prefetching.MaxBytes / Unsafe.SizeOf<T>() / Math.Max(query.Values.Length, 1), 1, 16);
        for (int i = -ahead; i < slots.Length; i++)
        {
            if (i + ahead < slots.Length)
            {
                Prefetching.Start(rows[slots[i + ahead]].Values);
            }

            if (i >= 0)
            {
                nearest.Offer(slots[i], query.DistanceTo(rows[slots[i]], Metric));
            }
        }

        measured = slots.Length;
        return nearest.Drain();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Answer Estimate(RowView<T> query, int top, Span<Candidate> candidates, SelectedRows? only)
    {
        candidates.Sort(static (a, b) => a.Estimate != b.Estimate ? a.Estimate.CompareTo(b.Estimate) : a.Slot.CompareTo(b.Slot));
        double length = LengthOf(query);
        var (slots, sources, used) = (new List<int>(top), new List<Candidate>(top), 0);
        for (; used < candidates.Length && slots.Count < top; used++)
        {
            AddGroup(candidates[used].Slot, top - slots.Count, only, slots);
            while (sources.Count < slots.Count)
            {
                sources.Add(candidates[used]);
            }
        }

        var (found, kept) = (new Neighbor[slots.Count], 0.0);
        double border = used < candidates.Length ? (candidates[used - 1].Estimate + candidates[used].Estimate) / 2.0 : double.MaxValue;
        for (int i = 0; i < found.Length; i++)
        {
            var (_, estimate, deviation) = sources[i];
            double carried = 4 * CarriedError * Math.Max(0, estimate) / Space.Width;
            found[i] = new(slots[i], Space.DistanceFor(estimate, length));
            kept += ChanceBelow((border - estimate) / Math.Max(Math.Sqrt(((double)deviation * deviation) + carried), 1e-30));
        }

        return new(found, found.Length == 0 ? 1 : kept / found.Length);
    }
}
