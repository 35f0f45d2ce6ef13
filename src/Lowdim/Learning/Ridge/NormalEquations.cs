using System.Numerics;
using System.Numerics.Tensors;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A linear function of features: a row of weights and an intercept for each target.</summary>
internal sealed record LinearWeights(DenseMatrix<double> Slopes, double[] Intercepts);

/// <summary>
/// All that ridge regression needs of some rows: the means and the centred products of their features and targets.
/// Its size follows the number of features, never that of the rows.
/// </summary>
internal sealed class NormalEquations
{
    private readonly long _rows;
    private readonly int _features;
    private readonly double[] _mean;
    private readonly DenseMatrix<double> _products;

    /// <summary>Takes the sums over rows of features, each followed by its targets. They may have been merged from parts.</summary>
    public NormalEquations(GramMatrix sums, int features) => (_rows, _features, _mean, _products) = sums.IsFinite
        ? (sums.Rows, features, sums.Mean, sums.Centered())
        : throw new LowdimException("The labels or values are too large for their squares to be summed. Scale them.");

    /// <summary>The mean eigenvalue of the features' products, which is the scale of a lambda that matters.</summary>
    public double Scale => Enumerable.Range(0, _features).Average(i => _products[i, i]) is > 0 and double mean ? mean : 1;

    private int TargetCount => _mean.Length - _features;

    public static NormalEquations Of<T>(RowSource features, Targets targets, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(features.Sum<T, ExampleProducts>(new(features.Columns, targets), run).Products, features.Columns);

    /// <summary>The weights that minimise |Zw + b - y|^2 + lambda |w|^2, or null if lambda is lost in rounding.</summary>
    public LinearWeights? Solve(double lambda, RunOptions run)
    {
        if (Cholesky.Of(_products.Slice(0, _features), lambda, run) is not { } factor)
        {
            return null;
        }

        var weights = new LinearWeights(new(TargetCount, _features), new double[TargetCount]);
        Work.For(TargetCount, run.Silent, target =>
        {
            var slopes = weights.Slopes.Row(target);
            _products.Row(_features + target)[.._features].CopyTo(slopes);
            factor.Solve(slopes);
            weights.Intercepts[target] = _mean[_features + target] - Elementwise.Dot<double>(slopes, _mean);
        });
        return weights;
    }

    /// <summary>The summed squared error of some weights on these rows.</summary>
    public double SquaredError(LinearWeights weights, RunOptions run)
    {
        // A row's error is its product with the slopes followed by -1 for its target, plus the intercept.
        double[] errors = new double[TargetCount];
        Work.For(TargetCount, run.Silent, target =>
        {
            double[] direction = [.. weights.Slopes.Row(target), .. new double[TargetCount]];
            direction[_features + target] = -1;
            double bias = Elementwise.Dot<double>(direction, _mean) + weights.Intercepts[target];
            errors[target] = (_rows * bias * bias)
                + direction.Select((entry, i) => entry * Elementwise.Dot<double>(_products.Row(i), direction)).Sum();
        });
        return errors.Sum();
    }

    /// <summary>Sums in double whatever the features are in, as a small lambda would magnify the rounding of float.</summary>
    internal sealed class ExampleProducts(int features, Targets targets) : IBlockSum
    {
        public string Name => "Equations";

        public GramMatrix Products { get; } = new(features + targets.Count);

        public void Add<T>(RowSource rows, RunOptions run)
            where T : unmanaged, IFloatingPointIeee754<T> => Products.Add<double>(new Examples<T>(rows, targets), run);

        public void Describe(ModelWriter job) => targets.Classes?.Write(job);

        public void Write(ModelWriter part) => Products.Write(part);

        public void Merge(ModelReader part) => Products.Merge(part);
    }

    /// <summary>Rows of features with their targets beside them.</summary>
    private sealed class Examples<TFeature>(RowSource features, Targets targets) : RowSource
        where TFeature : unmanaged, IFloatingPointIeee754<TFeature>
    {
        public override int Columns => features.Columns + targets.Count;

        public override long? Rows => features.Rows;

        public override bool IsSparse => false;

        public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
        {
            var buffer = new BlockBuffer<double>();
            foreach (var block in features.Read<TFeature>(blockRows, run))
            {
                var (values, joined) = (block.Values.ToDense(), buffer.Dense(block.Values.Rows, Columns));
                for (int row = 0; row < values.Rows; row++)
                {
                    TensorPrimitives.ConvertTruncating<TFeature, double>(values.Row(row), joined.Row(row));
                    targets.Write(block.Labels![row], joined.Row(row)[values.Columns..]);
                }

                yield return new(joined.In<double, T>());
            }
        }
    }
}
