using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Tries dimensions upwards. A check stops at its first failure, and the pairs that did worst in it then rule out further
/// dimensions at almost no cost, so few checks run to the end.
/// </summary>
internal sealed class SmallestSearch<T>(Trials<T> trials)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Steps of 2%.
    private const int StepDivisor = 50;
    private const int MaxWitnessValues = 1 << 23;

    // A prefix of a wider projection differs from the narrower one by rounding.
    private const double Rounding = 1e-4;

    public Trial Run()
    {
        if (trials.Rows.Columns < 2)
        {
            throw new LowdimException("There is only one column, so there is no smaller dimension to find.");
        }

        // Twice the planned dimension leaves room for the kinds whose plan is only an estimate.
        long planned = DimensionPlan.ForEps(Math.Max(1, trials.Count), trials.Rows.Columns, trials.Eps, trials.Kind).Dimensions;
        int most = (int)Math.Min(Math.Min(2 * planned, MapSpec.MaxOutputs), trials.Rows.Columns - 1);
        most = Math.Max(most, trials.MinDimensions);
        Trial? best = null;
        for (int draw = 0; draw < trials.Draws; draw++)
        {
            int limit = best is null ? most : best.Map.Outputs - 1;
            if (limit >= trials.MinDimensions)
            {
                best = (trials.Kind is ProjectionKind.Sparse or ProjectionKind.Cauchy ? Step(draw, limit) : Scan(draw, limit)) ?? best;
            }
        }

        return best ?? trials.FirstThatHolds(most);
    }

    // A narrower map of these kinds is the start of a wider one, rescaled, so one projection gives a pair's ratio at every k.
    private Trial? Scan(int draw, int limit)
    {
        var widest = trials.Draw(draw, limit);
        bool[] ruledOut = new bool[limit + 1];
        for (int k = trials.MinDimensions; k <= limit; k++)
        {
            if (ruledOut[k])
            {
                continue;
            }

            var trial = trials.Check(trials.Draw(draw, k), trials.Rows, trials.Eps);
            if (trial.Holds)
            {
                return trial;
            }

            var pairs = trial.Distortion.WorstPairs.Take(WitnessRows / 2).ToArray();
            long[] numbers = RowPair.RowsOf(pairs);
            var projected = widest.Apply(RowPicker.Pick<T>(trials.Rows, numbers, trials.Run).Values, trials.Run.Silent);
            foreach (var pair in pairs)
            {
                var (first, second) = (numbers.BinarySearch(pair.First.Index), numbers.BinarySearch(pair.Second.Index));
                RuleOut(projected.Row(first), projected.Row(second), pair.Original, ruledOut);
            }
        }

        return null;
    }

    // Each k is another map, or has no running sum, so the rows that have failed so far are checked before all the rest.
    private Trial? Step(int draw, int limit)
    {
        var failed = new List<RowPair>();
        RowSource? witnesses = null;
        for (int k = trials.MinDimensions; k <= limit; k = k == limit ? k + 1 : Math.Min(limit, k + Math.Max(1, k / StepDivisor)))
        {
            var map = trials.Draw(draw, k);
            if (witnesses is not null && !trials.Check(map, witnesses, trials.Eps).Holds)
            {
                continue;
            }

            var trial = trials.Check(map, trials.Rows, trials.Eps);
            if (trial.Holds)
            {
                return trial;
            }

            failed.InsertRange(0, trial.Distortion.WorstPairs);
            witnesses = RowPicker.Pick<T>(trials.Rows, RowPair.RowsOf(failed.Take(WitnessRows / 2)), trials.Run).AsSource();
        }

        return null;
    }

    private int WitnessRows => trials.Rows.IsSparse ? 1024 : Math.Clamp(MaxWitnessValues / trials.Rows.Columns, 2, 1024);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RuleOut(ReadOnlySpan<T> first, ReadOnlySpan<T> second, double original, bool[] ruledOut)
    {
        double sum = 0, size = 0;
        for (int k = 1; k <= first.Length; k++)
        {
            var (a, b) = (double.CreateTruncating(first[k - 1]), double.CreateTruncating(second[k - 1]));
            sum += (a - b) * (a - b);
            size += a * a;
            double ratio = sum * first.Length / k / original;

            // Rows far from the origin carry more rounding into their difference.
            double rounding = Rounding + (sum > 0 ? 8 * RelativeStep * Math.Sqrt(size / sum) * ratio : 0);
            ruledOut[k] |= Math.Abs(ratio - 1) > trials.Eps + rounding;
        }
    }

    private static double RelativeStep => double.CreateTruncating(T.BitIncrement(T.One) - T.One);
}
