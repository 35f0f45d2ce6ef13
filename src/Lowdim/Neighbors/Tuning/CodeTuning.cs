using System.Numerics;
using MathNet.Numerics.Distributions;

namespace Lowdim;

/// <summary>Finds the <see cref="ProbeRule"/> that reaches a recall with the least work, by real searches for held-out rows.</summary>
internal sealed class CodeTuning<T>(CodeSearcher<T> searcher, IndexedRows<T> rows, double recall, RunOptions run)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double AllCells = ProbeRule.AllCells;
    private const double MinReach = 0.5;
    private const double FirstStep = 1.2;
    private const int Halvings = 6;
    private const double MaxDeviations = 4;

    // The bounds may lose this share of the misses that are allowed, and the cells that are not probed the rest. Where codes
    // only approach the metric, candidates cost far more than cells.
    private readonly double _shareOfBounds = searcher.Space.KeepsOrder ? 0.5 : 0.9;

    private readonly double _workPerRow = Searcher<T>.WorkPerRowOf(rows.Sample(SearchSpace<T>.SampleRows, seed: 0));

    private ProbeRule Widest => new(AllCells, 0, Math.Clamp(Normal.InvCDF(0, 1, recall), 1, MaxDeviations), Spare: 1);

    /// <summary>The recall if every cell is probed.</summary>
    public MeasuredRecall Ceiling(HeldOut<T> heldOut) => Try(Widest, heldOut).Recall;

    /// <summary>
    /// The tuned searcher, or null if it would take more than <paramref name="maxWork"/>. Without rows it may miss the recall.
    /// </summary>
    public CodeSearcher<T>? Tune(HeldOut<T> heldOut, double maxWork)
    {
        var (tuning, check) = heldOut.Halves();
        var (rule, widest) = (Widest, Try(Widest, tuning));
        for (; widest.Recall.Cautious < 1 - (_shareOfBounds * (1 - recall)) && CanWiden(rule); widest = Try(rule, tuning))
        {
            rule = Widen(rule);
            if (rule.Spare * heldOut.Top * _workPerRow > maxWork)
            {
                return null;
            }
        }

        // Where the codes cannot reach the recall, more cells would gain next to nothing.
        double goal = widest.Recall.Cautious >= recall ? recall : widest.Recall.Cautious - ((1 - recall) / 4);
        rule = LeastReach(widest.Rule, wider => Try(wider, tuning).Recall.Cautious >= goal);
        var tuned = Try(rule, check);
        for (double step = 1.01; tuned.Recall.Value < goal && (rule.Reach < AllCells || CanWiden(rule)); step *= step)
        {
            rule = rule.Reach < AllCells ? rule with { Reach = Math.Min(rule.Reach * step, AllCells) } : Widen(rule);
            tuned = Try(rule, check);
        }

        return tuned.Work > maxWork ? null : tuned with
        {
            Rule = rule,
            TypicalDistance = TypicalNeighborDistance.Of(tuning, searcher.Metric),
            CopyCount = heldOut.Copies,
        };
    }

    private static double Median(double[] values) => values.Order().ElementAtOrDefault(values.Length / 2);

    private static ProbeRule Widen(ProbeRule rule) =>
        rule with { Deviations = Math.Min(rule.Deviations + 0.25, MaxDeviations), Spare = 1.5 * rule.Spare };

    private static ProbeRule LeastReach(ProbeRule rule, Predicate<ProbeRule> passes)
    {
        double low = MinReach, high = 1;
        for (double step = FirstStep; high < AllCells && !passes(rule with { Reach = high }); step *= Math.Sqrt(step))
        {
            (low, high) = (high, Math.Min(high * step, AllCells));
        }

        for (int i = 0; i < Halvings; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = passes(rule with { Reach = middle }) ? (low, middle) : (middle, high);
        }

        return rule with { Reach = high };
    }

    private bool CanWiden(ProbeRule rule) => searcher.Rows is not null && rule.Spare < rows.Distinct.Length;

    /// <summary>The searcher with what the rule gives. Its usual distances are those of these queries.</summary>
    private CodeSearcher<T> Try(ProbeRule rule, HeldOut<T> heldOut)
    {
        int count = heldOut.Queries.Rows;
        var trial = searcher with { Rule = rule, Recall = new(1, 0, 0, heldOut.Top) };
        var (found, measured, works, lasts) = (new Neighbor[count][], new int[count], new double[count], new double[count]);
        double[] nearest = new double[count];
        Work.ForRanges(count, 32, 1, run.Silent, (first, length) =>
        {
            for (int query = first; query < first + length; query++)
            {
                var skipped = heldOut.Skipped[query];
                var answer = trial.Find(new(heldOut.Queries, query), heldOut.Top, only: null, skipped.Contains, out measured[query]);
                found[query] = searcher.Rows is null ? TrueOnes(answer.Neighbors, heldOut.Truth[query]) : answer.Neighbors;
                (works[query], lasts[query]) = (CellSearch.OfThread.Work + (measured[query] * _workPerRow), CellSearch.OfThread.Last);
                nearest[query] = CellSearch.OfThread.Nearest;
            }

            searcher.File.Spilled?.ReleasePages();
        });
        return trial with
        {
            Rule = rule with { Usual = Median(lasts), UsualNearest = Median(nearest) },
            Recall = MeasuredRecall.Of(found, heldOut.Truth, heldOut.Top),
            Measured = (int)Math.Ceiling(measured.DefaultIfEmpty().Average()),
            Work = works.DefaultIfEmpty().Average(),
        };
    }

    // Estimates cannot be compared with the true distances, so rows are known by their slots.
    private Neighbor[] TrueOnes(Neighbor[] found, Neighbor[] truth) =>
        [.. found.SelectMany(neighbor => truth.Where(wanted => wanted.Row == rows.FirstOf[neighbor.Row]).Take(1))];
}
