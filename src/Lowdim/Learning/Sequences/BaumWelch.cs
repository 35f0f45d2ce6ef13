using Lowdim.Randomness;

namespace Lowdim;

/// <summary>Trains one chain on many sequences.</summary>
internal sealed class BaumWelch(
    DenseMatrix<double>[] sequences, HmmOptions options, ColumnScales scales, VarianceFloor floor, RunOptions run)
{
    private readonly int _frames = sequences.Sum(sequence => sequence.Rows);

    private bool IsLeftRight => options.Topology == HmmTopology.LeftRight;

    public (Chain Model, EmHistory History) Fit()
    {
        var all = new RowCollector<double>(sequences[0].Columns, sparse: false, _frames);
        Array.ForEach(sequences, sequence => all.Add(new(sequence), 0, sequence.Rows));
        bool startsAlike = options.Components == 1 && (IsLeftRight || options.States == 1);
        var frames = all.ToBlock().Values.ToDense();
        var starts = EmStart.All(frames, scales, startsAlike ? null : options.Restarts, new(options.Seed, Purpose.ChainStarts));
        return EmRun.Best(options, _frames, starts, start => Start(frames, start), Step, run);
    }

    private (double, Chain) Step(Chain chain)
    {
        var parts = new ChainSums[Math.Min(sequences.Length, chain.Gaussians.PartsFor(_frames))];
        Work.For(parts.Length, run.Silent, part =>
        {
            parts[part] = new(chain);
            for (int i = part; i < sequences.Length; i += parts.Length)
            {
                chain.Expect(sequences[i], parts[part], run);
            }
        });
        var sums = parts.Aggregate((total, part) => total.Merge(part));
        return (sums.LogLikelihood, sums.Estimate(floor, run.Silent));
    }

    // Frames go to states by k-means, or from left to right in equal stretches, and within a state to Gaussians by k-means.
    private Chain Start(DenseMatrix<double> frames, EmStart how)
    {
        var (states, components) = (options.States, options.Components);
        int[] stateOfFrame = IsLeftRight
            ? [.. sequences.SelectMany(own => Enumerable.Range(0, own.Rows).Select(t => (int)Math.Min(t, (long)t * states / own.Rows)))]
            : components > 1 ? how.Group(frames, states, run.Silent).GroupOfRow
            : how.GroupWithOutliersApart(frames, states, run.Silent).GroupOfRow;
        int[] gaussianOfFrame = new int[frames.Rows];
        int[][] members = RowGroups.Members(stateOfFrame, states);
        for (int state = 0; state < states; state++)
        {
            int[] groups = how.GroupWithOutliersApart(frames.Gather(members[state]).ToDense(), components, run.Silent).GroupOfRow;
            for (int i = 0; i < groups.Length; i++)
            {
                gaussianOfFrame[members[state][i]] = (state * components) + groups[i];
            }
        }

        // A state without frames has Gaussians of no weight, so no sequence enters it.
        var (gaussians, sizes) = Gaussians.OfGroups(frames, gaussianOfFrame, states * components, options.Covariance, floor, run.Silent);
        double[] start = [.. Enumerable.Range(0, states).Select(state => IsLeftRight ? (state == 0 ? 1 : 0) : 1.0 / states)];
        return new(start, CountTransitions(stateOfFrame), ChainSums.ToShares(sizes, components, sizes), gaussians);
    }

    // Each allowed move starts with one count, as EM can never raise a probability from 0.
    private double[] CountTransitions(int[] stateOfFrame)
    {
        int states = options.States, first = 0;
        double[] counts =
            [.. Enumerable.Range(0, states * states).Select(i => !IsLeftRight || (i % states) - (i / states) is 0 or 1 ? 1.0 : 0)];
        foreach (var sequence in sequences)
        {
            for (int t = first + 1; t < first + sequence.Rows; t++)
            {
                counts[(stateOfFrame[t - 1] * states) + stateOfFrame[t]]++;
            }

            first += sequence.Rows;
        }

        return ChainSums.ToShares(counts, states, counts);
    }
}
