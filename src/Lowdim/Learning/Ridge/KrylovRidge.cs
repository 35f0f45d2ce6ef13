using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Ridge regression on rows that are too wide for the normal equations, by conjugate gradients in the form of Lanczos. The basis does
/// not depend on lambda, so one run gives the held-out error of every lambda. Each target is solved by one thread, row after row.
/// </summary>
internal sealed class KrylovRidge<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How far the penalised error may be above its least, as a share of the error without weights.</summary>
    public const double FinalTolerance = 1e-7;

    /// <summary>The same where it only serves to compare settings.</summary>
    public const double TuningTolerance = 1e-3;

    private const int MaxTuningSteps = 300;
    private const int MaxSteps = 2000;

    private const double MinGain = 1e-3;

    private readonly ExampleStore<T> _rows;
    private readonly Targets _targets;
    private readonly RunOptions _run;
    private readonly double[] _mean;
    private readonly double _weight;

    public KrylovRidge(ExampleStore<T> rows, int columns, Targets targets, RunOptions run)
    {
        (_rows, _targets, _run, _mean) = (rows, targets, run, new double[columns]);
        double squares = 0;
        foreach (var block in rows.Blocks(run))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                double weight = targets.WeightOf(block.Labels[row]);
                block.AddTo(row, weight, _mean);
                (_weight, squares) = (_weight + weight, squares + (weight * block.SquaredLength(row)));
            }
        }

        Elementwise.Scale<double>(_mean, 1 / _weight);
        double trace = double.IsFinite(squares) ? squares - (_weight * Elementwise.Dot<double>(_mean, _mean)) : throw NormalEquations.TooLarge();
        Scale = trace > 0 ? trace / columns : 1;
    }

    /// <inheritdoc cref="NormalEquations.Scale"/>
    public double Scale { get; }

    /// <summary>The weights for one lambda, and whether they came within <paramref name="tolerance"/> of the best.</summary>
    public (LinearWeights Weights, bool Converged) Solve(double lambda, double tolerance)
    {
        var weights = new LinearWeights(new(_targets.Count, _mean.Length), new double[_targets.Count]);
        bool[] converged = new bool[_targets.Count];
        Work.For(_targets.Count, _run, target =>
        {
            var (mean, squares, start) = Center(target);
            var solution = new Solution(lambda, _mean.Length);
            converged[target] = Iterate(start, [solution], basis => basis, MaxSteps, () => solution.Excess <= tolerance * squares);
            solution.Values.CopyTo(weights.Slopes.Row(target));
            weights.Intercepts[target] = mean - Elementwise.Dot<double>(solution.Values, _mean);
        });
        return (weights, Array.TrueForAll(converged, done => done));
    }

    /// <summary>Of some falling lambdas, the one with the least squared error on other rows, and that error.</summary>
    public (double Lambda, double Error) Choose(double[] lambdas, ExampleStore<T> heldOut)
    {
        double[] labels = [.. heldOut.Blocks(_run).SelectMany(block => block.Labels.Take(block.Rows))];
        var (errors, solved) = (new double[_targets.Count][], new int[_targets.Count]);
        Work.For(_targets.Count, _run, target =>
        {
            var (mean, squares, start) = Center(target);
            var (solutions, scores) = (Array.ConvertAll(lambdas, lambda => new Solution(lambda, labels.Length)), new double[labels.Length]);
            double ErrorOf(Solution solution) => SquaredError(solution.Values, mean, labels, target);

            // Larger lambdas converge sooner. Once the error has fallen and then stops falling, the smaller ones are not needed.
            double first = ErrorOf(solutions[0]), least = first;
            bool IsPastTheBest()
            {
                while (solved[target] < solutions.Length && solutions[solved[target]].Excess <= TuningTolerance * squares)
                {
                    double error = ErrorOf(solutions[solved[target]++]);
                    if (error > least * (1 + (10 * MinGain)) || (error > least * (1 - MinGain) && least < first * (1 - (50 * MinGain))))
                    {
                        return true;
                    }

                    least = Math.Min(least, error);
                }

                return solved[target] == solutions.Length;
            }

            solved[target] = start.AsSpan().ContainsAnyExcept(0) ? 0 : solutions.Length;
            Iterate(start, solutions, basis => Predict(heldOut, basis, scores), MaxTuningSteps, IsPastTheBest);
            errors[target] = Array.ConvertAll(solutions, ErrorOf);
        });
        double[] totals = [.. Enumerable.Range(0, Math.Max(1, solved.Max())).Select(step => errors.Sum(own => own[step]))];
        return (lambdas[Math.Max(0, Array.IndexOf(totals, totals.Min()))], totals.Min());
    }

    /// <summary>Takes steps until <paramref name="isDone"/>. The solutions are kept as a linear function makes them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Iterate(double[] start, Solution[] solutions, Func<double[], double[]> observe, int maxSteps, Func<bool> isDone)
    {
        var (basis, before, length) = (start, new double[start.Length], Math.Sqrt(Elementwise.Dot<double>(start, start)));
        for (int step = 0; step < maxSteps; step++)
        {
            if (!double.IsNormal(length))
            {
                return length < 1 ? true : throw NormalEquations.TooLarge();
            }

            Elementwise.Scale<double>(basis, 1 / length);
            Elementwise.Scale<double>(before, -length);
            AddProduct(basis, before);
            double diagonal = Elementwise.Dot<double>(basis, before);
            Elementwise.AddScaled<double>(basis, -diagonal, before);
            var (seen, next) = (observe(basis), Math.Sqrt(Elementwise.Dot<double>(before, before)));
            foreach (var solution in solutions)
            {
                solution.Step(seen, length, diagonal, next);
            }

            if (isDone())
            {
                return true;
            }

            (basis, before, length) = (before, basis, next);
        }

        return false;
    }

    /// <summary>A target's mean, its squares about that, and its products with the centred columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Mean, double Squares, double[] Products) Center(int target)
    {
        var (mean, squares, total, products) = (0.0, 0.0, 0.0, new double[_mean.Length]);
        foreach (var block in _rows.Blocks(_run))
        {
            foreach (double label in block.Labels.AsSpan(0, block.Rows))
            {
                mean += _targets.WeightOf(label) * _targets.ValueOf(label, target);
            }
        }

        mean /= _weight;
        foreach (var block in _rows.Blocks(_run))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                var (weight, value) = (_targets.WeightOf(block.Labels[row]), _targets.ValueOf(block.Labels[row], target) - mean);
                block.AddTo(row, weight * value, products);
                (squares, total) = (squares + (weight * value * value), total + (weight * value));
            }
        }

        Elementwise.AddScaled<double>(_mean, -total, products);
        return double.IsFinite(squares) ? (mean, squares, products) : throw NormalEquations.TooLarge();
    }

    /// <summary>Adds X^T W X times a vector, for the centred rows X and their weights W.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(double[] vector, double[] sums)
    {
        var (offset, total) = (Elementwise.Dot<double>(vector, _mean), 0.0);
        foreach (var block in _rows.Blocks(_run))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                double factor = _targets.WeightOf(block.Labels[row]) * (block.Dot(row, vector) - offset);
                block.AddTo(row, factor, sums);
                total += factor;
            }
        }

        Elementwise.AddScaled<double>(_mean, -total, sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Predict(ExampleStore<T> rows, double[] slopes, double[] scores)
    {
        var (offset, done) = (Elementwise.Dot<double>(slopes, _mean), 0);
        foreach (var block in rows.Blocks(_run))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                scores[done++] = block.Dot(row, slopes) - offset;
            }
        }

        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SquaredError(double[] scores, double mean, double[] labels, int target)
    {
        double sum = 0;
        for (int row = 0; row < labels.Length; row++)
        {
            double error = scores[row] + mean - _targets.ValueOf(labels[row], target);
            sum += _targets.WeightOf(labels[row]) * error * error;
        }

        return sum;
    }

    /// <summary>The iterate of one lambda, from the L D L^T factors of the tridiagonal matrix as that grows.</summary>
    private sealed class Solution(double lambda, int length)
    {
        private readonly double[] _direction = new double[length];
        private double _pivot;
        private double _right;

        public double[] Values { get; } = new double[length];

        /// <summary>A bound on how far the penalised error is above its least: the squared residual over lambda.</summary>
        public double Excess { get; private set; }

        public void Step(double[] basis, double below, double diagonal, double next)
        {
            (_pivot, _right) = _pivot == 0
                ? (diagonal + lambda, below)
                : (diagonal + lambda - (below * below / _pivot), -below / _pivot * _right);
            Elementwise.Scale<double>(_direction, -below / _pivot);
            Elementwise.AddScaled<double>(basis, 1 / _pivot, _direction);
            Elementwise.AddScaled<double>(_direction, _right, Values);
            Excess = Math.Pow(next * _right / _pivot, 2) / lambda;
        }
    }
}
