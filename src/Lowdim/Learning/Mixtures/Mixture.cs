using System.Runtime.CompilerServices;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>One mixture of Gaussians over projected rows, and its training.</summary>
internal sealed class Mixture(double[] weights, Gaussians gaussians) : IEmModel
{
    // The rows and their shares stay in L2 while each Gaussian takes its own.
    private const int BlockRows = 256;

    private readonly double[] _logWeights = LogSpace.Of(weights);

    public double[] Weights => weights;

    public Gaussians Gaussians => gaussians;

    public int Count => weights.Length;

    public long Parameters => gaussians.Parameters + Count - 1;

    public static (Mixture Model, EmHistory History) Fit(
        DenseMatrix<double> rows, EmOptions options, ColumnScales scales, VarianceFloor floor, RunOptions run)
    {
        Mixture From(EmStart start)
        {
            var (groups, count) = start.GroupWithOutliersApart(rows, options.Components, run.Silent);
            var (first, sizes) = Gaussians.OfGroups(rows, groups, count, options.Covariance, floor, run.Silent);
            return new(Array.ConvertAll(sizes, size => size / rows.Rows), first);
        }

        var starts = EmStart.All(rows, scales, options.Components == 1 ? null : options.Restarts, new(options.Seed, Purpose.MixtureStarts));
        return EmRun.Best(options, rows.Rows, starts, From, model => model.Step(rows, floor, run.Silent), run);
    }

    public static Mixture Read(ModelReader model, string prefix, CovarianceKind kind, int columns) =>
        model.ReadArray<double>(prefix + "weights") is [_, ..] weights
            ? new(weights, Gaussians.Read(model, prefix, kind, weights.Length, columns))
            : throw model.Damaged($"{prefix}weights is empty");

    public void Write(ModelWriter model, string prefix)
    {
        model.AddArray<double>(prefix + "weights", weights);
        gaussians.Write(model, prefix);
    }

    /// <summary>For each row, the share that each Gaussian has in it, and then its log-likelihood.</summary>
    public DenseMatrix<double> Assign(DenseMatrix<double> rows, RunOptions run)
    {
        var result = new DenseMatrix<double>(rows.Rows, Count + 1);
        Work.ForRanges(rows.Rows, BlockRows, BlockRows, run, (first, count) =>
        {
            using var densities = new Scratch<double>(count * Count);
            gaussians.LogDensities(rows.Slice(first, count).AsStrided(), _logWeights, densities.Span);
            for (int row = 0; row < count; row++)
            {
                var target = result.Row(first + row);
                densities.Span.Slice(row * Count, Count).CopyTo(target);
                target[Count] = LogSpace.Normalize(target[..Count]);
            }
        });
        return result;
    }

    /// <summary>One step of EM: the log-likelihood under this mixture, and the next mixture.</summary>
    public (double LogLikelihood, Mixture Next) Step(DenseMatrix<double> rows, VarianceFloor floor, RunOptions run)
    {
        var parts = new (double LogLikelihood, WeightedMoments[] Moments)[gaussians.PartsFor(rows.Rows)];
        int Start(int part) => (int)((long)rows.Rows * part / parts.Length);
        Work.For(parts.Length, run, part => parts[part] = Expect(rows.Slice(Start(part), Start(part + 1) - Start(part)), run));
        var moments = parts[0].Moments;
        Work.For(Count, run, i => Array.ForEach(parts[1..], part => moments[i].Merge(part.Moments[i])));
        double total = moments.Sum(each => each.Weight);
        var next = new Mixture([.. moments.Select(each => each.Weight / total)], Gaussians.Estimate(moments, gaussians.Kind, floor, run));
        return (parts.Sum(part => part.LogLikelihood), next);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, WeightedMoments[]) Expect(DenseMatrix<double> rows, RunOptions run)
    {
        var moments = gaussians.NewMoments();
        using var shares = new Scratch<double>(BlockRows * Count);
        double logLikelihood = 0;
        for (int first = 0; first < rows.Rows; first += BlockRows)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            var block = rows.Slice(first, Math.Min(BlockRows, rows.Rows - first)).AsStrided();
            gaussians.LogDensities(block, _logWeights, shares.Span);
            for (int row = 0; row < block.Rows; row++)
            {
                logLikelihood += LogSpace.Normalize(shares.Span.Slice(row * Count, Count));
            }

            for (int i = 0; i < moments.Length; i++)
            {
                moments[i].Add(block, shares.Span[i..], Count);
            }
        }

        return (logLikelihood, moments);
    }
}
