using System.Numerics;
using System.Numerics.Tensors;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// All that ridge regression needs of some rows: the means and the centred products of their features and targets.
/// Its size follows the number of features, never that of the rows.
/// </summary>
internal sealed class NormalEquations
{
    private readonly double _weight;
    private readonly int _features;
    private readonly double[] _mean;
    private readonly DenseMatrix<double> _products;

    /// <summary>Takes the sums over rows of features, each followed by its targets. They may have been merged from parts.</summary>
    private NormalEquations(GramMatrix sums, int features, bool areWeighted)
    {
        _features = sums.IsFinite ? features : throw TooLarge();
        (_weight, _mean, _products) = areWeighted ? CenterWeighted(sums.Uncentered()) : (sums.Rows, sums.Mean, sums.Centered());
    }

    /// <summary>The mean eigenvalue of the features' products, which is the scale of a lambda that matters.</summary>
    public double Scale => Enumerable.Range(0, _features).Average(i => _products[i, i]) is > 0 and double mean ? mean : 1;

    private int TargetCount => _mean.Length - _features;

    public static NormalEquations Of<T>(RowSource features, Targets targets, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(features.Sum<T, ExampleProducts>(new(features.Columns, targets), run).Products, features.Columns, targets.AreWeighted);

    public static LowdimException TooLarge() => new("The labels or values are too large for their squares to be summed. Scale them.");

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
            errors[target] = (_weight * bias * bias)
                + direction.Select((entry, i) => entry * Elementwise.Dot<double>(_products.Row(i), direction)).Sum();
        });
        return errors.Sum();
    }

    /// <summary>Weighted rows end in a 1 and were multiplied by the root of their weight, so the last products are weighted sums.</summary>
    private static (double Weight, double[] Mean, DenseMatrix<double> Products) CenterWeighted(DenseMatrix<double> sums)
    {
        int size = sums.Rows - 1;
        var (weight, products) = (sums[size, size], new DenseMatrix<double>(size, size));
        double[] mean = Array.ConvertAll(sums.Row(size)[..size].ToArray(), sum => sum / weight);
        for (int i = 0; i < size; i++)
        {
            sums.Row(i)[..size].CopyTo(products.Row(i));
            Elementwise.AddScaled<double>(mean, -sums[size, i], products.Row(i));
        }

        return (weight, mean, products);
    }

    private static int WidthOf(int features, Targets targets) => features + targets.Count + (targets.AreWeighted ? 1 : 0);

    /// <summary>Sums in double whatever the features are in, as a small lambda would magnify the rounding of float.</summary>
    internal sealed class ExampleProducts(int features, Targets targets) : IBlockSum
    {
        public string Name => "Equations";

        public GramMatrix Products { get; } = new(WidthOf(features, targets));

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
        public override int Columns => WidthOf(features.Columns, targets);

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
                    Finish(joined.Row(row), targets.Encode(block.Labels![row]));
                }

                yield return new(joined.In<double, T>());
            }
        }

        private void Finish(Span<double> example, double label)
        {
            var values = example.Slice(features.Columns, targets.Count);
            for (int target = 0; target < values.Length; target++)
            {
                values[target] = targets.ValueOf(label, target);
            }

            if (targets.AreWeighted)
            {
                example[^1] = 1;
                Elementwise.Scale(example, Math.Sqrt(targets.WeightOf(label)));
            }
        }
    }
}
