using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Ridge regression on rows that are too wide for the normal equations, by conjugate gradients. Lambda is chosen in the form of
/// Lanczos, whose basis does not depend on it, so that one run tries all. Each target is solved by one thread, row after row.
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
    private readonly double[] _diagonal;
    private readonly double _weight;
    private readonly long _count;

    public KrylovRidge(ExampleStore<T> rows, int columns, Targets targets, RunOptions run)
    {
        (_rows, _targets, _run, _mean, _diagonal) = (rows, targets, run, new double[columns], new double[columns]);
        foreach (var block in rows.Blocks(run))
        {
            for (int row = 0; row < block.Rows; row++, _count++)
            {
                double weight = targets.WeightOf(block.Labels[row]);
                block.AddTo(row, weight, _mean);
                block.AddSquares(row, weight, _diagonal);
                _weight += weight;
            }
        }

        Elementwise.Scale<double>(_mean, 1 / _weight);
        _diagonal = [.. _diagonal.Select((squares, column) => Math.Max(0, squares - (_weight * _mean[column] * _mean[column])))];
        double trace = _diagonal.Sum();
        Scale = !double.IsFinite(trace) ? throw NormalEquations.TooLarge() : trace > 0 ? trace / columns : 1;
    }

    /// <inheritdoc cref="NormalEquations.Scale"/>
    public double Scale { get; }

    /// <summary>The weights for one lambda, and whether they came within <paramref name="tolerance"/> of the best.</summary>
    public (LinearWeights Weights, bool Converged) Solve(double lambda, double tolerance)
    {
        var weights = new LinearWeights(new(_targets.Count, _mean.Length), new double[_targets.Count]);
        bool[] converged = new bool[_targets.Count];

        // Evening out the columns saves most steps. With fewer rows than columns it would lead out of the rows' span, and cost more.
        double[] scales = Array.ConvertAll(_diagonal, squares => _count > _diagonal.Length ? 1 / (squares + lambda) : 1);
        Work.For(_targets.Count, _run, target =>
        {
            var (mean, squares, products) = Center(target);
            var slopes = weights.Slopes.Row(target);
            converged[target] = Descend(slopes, products, lambda, scales, tolerance * squares);
            weights.Intercepts[target] = mean - Elementwise.Dot<double>(slopes, _mean);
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
            var solutions = Array.ConvertAll(lambdas, lambda => new Solution(lambda, labels.Length));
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
            Iterate(start, solutions, heldOut, IsPastTheBest);
            errors[target] = Array.ConvertAll(solutions, ErrorOf);
        });
        double[] totals = [.. Enumerable.Range(0, Math.Max(1, solved.Max())).Select(step => errors.Sum(own => own[step]))];
        return (lambdas[Math.Max(0, Array.IndexOf(totals, totals.Min()))], totals.Min());
    }

    /// <summary>Preconditioned conjugate gradients from 0. The penalised error is within residual^2 / lambda of its least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Descend(Span<double> slopes, double[] residual, double lambda, double[] scales, double maxExcess)
    {
        var (direction, product, before) = (new double[slopes.Length], new double[slopes.Length], 1.0);
        for (int step = 0; step < MaxSteps; step++)
        {
            if (Elementwise.Dot<double>(residual, residual) / lambda <= maxExcess)
            {
                return true;
            }

            residual.CopyTo(product, 0);
            Elementwise.Multiply<double>(product, scales);
            double now = Elementwise.Dot<double>(residual, product);
            Elementwise.Scale<double>(direction, now / before);
            Elementwise.AddScaled<double>(product, 1, direction);
            Array.Clear(product);
            Elementwise.AddScaled<double>(direction, lambda, product);
            AddProduct(direction, product);
            double length = now / Elementwise.Dot<double>(direction, product);
            before = double.IsNormal(length) ? now : throw NormalEquations.TooLarge();
            Elementwise.AddScaled<double>(direction, length, slopes);
            Elementwise.AddScaled<double>(product, -length, residual);
        }

        return false;
    }

    /// <summary>Takes Lanczos steps until <paramref name="isDone"/>. The solutions are kept only as their held-out scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Iterate(double[] start, Solution[] solutions, ExampleStore<T> heldOut, Func<bool> isDone)
    {
        var (basis, before, length) = (start, new double[start.Length], Math.Sqrt(Elementwise.Dot<double>(start, start)));
        double[] scores = new double[solutions[0].Values.Length];
        for (int step = 0; step < MaxTuningSteps && double.IsNormal(length); step++)
        {
            Elementwise.Scale<double>(basis, 1 / length);
            Elementwise.Scale<double>(before, -length);
            AddProduct(basis, before);
            double diagonal = Elementwise.Dot<double>(basis, before);
            Elementwise.AddScaled<double>(basis, -diagonal, before);
            Predict(heldOut, basis, scores);
            double next = Math.Sqrt(Elementwise.Dot<double>(before, before));
            foreach (var solution in solutions)
            {
                solution.Step(scores, length, diagonal, next);
            }

            if (isDone())
            {
                return;
            }

            (basis, before, length) = (before, basis, next);
        }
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
    private void Predict(ExampleStore<T> rows, double[] slopes, double[] scores)
    {
        var (offset, done) = (Elementwise.Dot<double>(slopes, _mean), 0);
        foreach (var block in rows.Blocks(_run))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                scores[done++] = block.Dot(row, slopes) - offset;
            }
        }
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

        /// <summary>A bound on how far the penalised error is above its least.</summary>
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
