using System.Numerics;
using static System.FormattableString;

namespace Lowdim;

/// <summary>
/// Finds the leading singular values of data stored in <typeparamref name="T"/>. Every solver works on the square of the matrix,
/// which loses the small ones to rounding. So each estimates that loss, and what it cannot resolve is tried again: in double,
/// and then with the resolved components taken out of the data, for as long as that resolves more.
/// </summary>
internal sealed class Decomposer<T>(DataViews data, PcaOptions options, RunOptions run, bool isShifted = false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this size the time goes to reading, so double costs nothing.
    private const int FewColumns = 32;

    // Components whose squares are this far below the first of their round are sharper if they wait for the next.
    private const double RoundSpan = 1e-7;

    private PcaSolver _solver;
    private bool _byColumns;
    private bool _isRefined;

    private double[]? Mean => options.Center ? data.Totals.Mean : null;

    private double Cancelled => data.IsSparse ? data.Totals.SquaredNorm(centered: false) - data.Totals.SquaredNorm(options.Center) : 0;

    private long Side => _byColumns ? data.Rows : data.Columns;

    private int MaxComponents => (int)Math.Min(data.Totals.Rows, data.Columns);

    public Spectrum Solve()
    {
        (_solver, _byColumns) = SolverChoice.Make(data, options);
        try
        {
            return SolveAsChosen();
        }
        catch (OutOfMemoryException error) when (!SolverMemory.Fits(SolverMemory.Needed(_solver, Side, options)))
        {
            throw SolverMemory.Shortage(_solver, Side, options, error);
        }
    }

    private Spectrum SolveAsChosen()
    {
        if (typeof(T) == typeof(float) && !data.IsSparse && Side > FewColumns
            && Attempt<float>() is { } quick && (CountResolved(quick) >= CountPossible(quick) || quick.Iterations >= options.MaxIterations))
        {
            return Finish<float>(quick);
        }

        var pairs = data.IsSparse ? Attempt<T>() : Attempt<double>();
        if (pairs is null)
        {
            throw OutOfRange();
        }

        if (CountResolved(pairs) < CountPossible(pairs) && data.IsSparse && options.Center && !isShifted
            && ShiftedSparseRows.Of<T>(data.ByRows, data.Totals) is { } shifted)
        {
            return new Decomposer<T>(DataViews.Of<T>(shifted, options.MemoryBytes, run), options, run, isShifted: true).Solve();
        }

        pairs = Refine(pairs);
        return data.IsSparse && !_isRefined ? Finish<T>(pairs) : Finish<double>(pairs);
    }

    /// <summary>The pairs, or null if the squares of the data leave the range of <typeparamref name="TWork"/>.</summary>
    private Eigenpairs? Attempt<TWork>()
        where TWork : unmanaged, IFloatingPointIeee754<TWork>
    {
        bool inFloat = typeof(TWork) == typeof(float) && !data.IsSparse;
        if (_solver == PcaSolver.Randomized)
        {
            return IsInRange(inFloat) ? Iterate<TWork>(inFloat) : null;
        }

        var products = GramMatrix.Of<TWork>(_byColumns ? data.ByColumns(Mean) : data.ByRows, run, _byColumns && data.MayRound);
        if (!products.IsFinite)
        {
            return null;
        }

        var square = options.Center && !_byColumns ? products.Centered() : products.Uncentered();
        if (!_byColumns)
        {
            SolverChoice.RequireRows(products.Rows, options);
            double[] squares = [.. products.Sums.Select((sum, c) => Math.Max(0, products.Upper[c, c] - (sum / products.Rows * sum)))];
            data.Totals = new(products.Rows, products.Mean, squares);
        }

        // Squares that vanish in float look like constant data, so only double may find that.
        if (!IsInRange(inFloat) || (inFloat && data.Totals.SquaredNorm(centered: true) == 0))
        {
            return null;
        }

        square = options.Center && _byColumns ? TallMatrix.CenterBothWays(square) : square;
        var pairs = options.Components is int count ? TopEigen.Of(square, count, run) : ByVariance(square);
        return WithRounding(pairs, products, inFloat);
    }

    private Eigenpairs ByVariance(DenseMatrix<double> square)
    {
        var eigen = new SymmetricEigen(square, run);
        return TopEigen.Of(square, eigen, CountForVariance(eigen.Values) ?? MaxComponents, run);
    }

    private Eigenpairs Iterate<TWork>(bool inFloat)
        where TWork : unmanaged, IFloatingPointIeee754<TWork>
    {
        var square = Square<TWork>() with { Noise = inFloat ? 2e-7 : Eigenpairs.DoubleNoise };
        var limits = new IterationLimits(options.Tolerance, options.MaxIterations, options.Seed);
        for (int count = options.Components ?? Math.Min(32, MaxComponents); ; count = Math.Min(3 * count, MaxComponents))
        {
            SolverChoice.RequireRoom(data.Columns, count);
            var pairs = BlockKrylov.Solve(square, count, limits, run);
            if (options.Components is not null)
            {
                return pairs;
            }

            if (CountForVariance(pairs.Values) is var needed && (needed is not null || count == MaxComponents || pairs.IsNull(count - 1)))
            {
                return pairs.Take(needed ?? count);
            }
        }
    }

    private SymmetricOperator Square<TWork>()
        where TWork : unmanaged, IFloatingPointIeee754<TWork>
    {
        var tall = Tall();
        return new(tall.Size, vectors => tall.ApplySquare<TWork>(vectors, run.Silent))
        {
            Cancelled = Cancelled,
            IsCostly = _solver == PcaSolver.Randomized && !data.TryLoad(),
        };
    }

    /// <summary>Takes out what is resolved and solves for the rest, round after round, so that each meets only its own size.</summary>
    private Eigenpairs Refine(Eigenpairs pairs)
    {
        var known = pairs.Take(0);
        while (pairs.Iterations < options.MaxIterations && CountResolved(pairs) is var resolved
            && resolved > known.Count && resolved < CountPossible(pairs))
        {
            var square = data.IsSparse ? Square<T>() : Square<double>();
            int count = pairs.Leading(j => j < resolved && pairs.Values[j] >= RoundSpan * pairs.Values[known.Count]);
            known = Deflation.Sharpen(square, pairs.Take(count), known, run);
            (pairs, _isRefined) = (known.Concat(SolveRest(square, known, pairs.Count - count)), true);
        }

        return pairs;
    }

    private Eigenpairs SolveRest(SymmetricOperator square, Eigenpairs known, int count)
    {
        var rest = Deflation.Without(square, known, run);
        if (_solver == PcaSolver.Randomized)
        {
            return BlockKrylov.Solve(rest, count, new(options.Tolerance, options.MaxIterations - known.Iterations, options.Seed), run);
        }

        var products = GramMatrix.Of<double>(Tall().Without(known.Vectors), run);
        var matrix = options.Center && !_byColumns ? products.Centered() : products.Uncentered();
        var pairs = WithRounding(TopEigen.Of(matrix, count, run), products, inFloat: false).RaiseFloors(_ => rest.LeftBehind);
        if (pairs.IsNull(0))
        {
            return pairs;
        }

        // What rounding left of the known components looks like a component of the sums, but is none of the data.
        double[] residuals = Eigenpairs.Measure(pairs.Values, pairs.Vectors, rest.Apply(pairs.Vectors), floor: 0).Residuals;
        return pairs.RaiseFloors(j => residuals[j]);
    }

    private TallMatrix Tall() => _byColumns ? new(data.ByColumns(Mean), null, options.Center) : new(data.ByRows, Mean, false);

    // Each sum is off by a share of the diagonal beside it, with a sign as good as random. Repeated values round alike, so
    // the share is well above the precision of one operation.
    private static Eigenpairs WithRounding(Eigenpairs pairs, GramMatrix products, bool inFloat) => pairs.RaiseFloors(j =>
    {
        double diagonal = Enumerable.Range(0, products.Columns).Sum(c => pairs.Vectors[j, c] * pairs.Vectors[j, c] * products.Upper[c, c]);
        return (diagonal * (inFloat ? 2e-6 : 1e-14))
            + (products.RoundingStep * Math.Sqrt(products.Columns * Math.Abs(pairs.Values[j]) / 3));
    });

    private int CountResolved(Eigenpairs pairs) => pairs.Leading(j => pairs.RelativeError(j) <= options.Tolerance && !pairs.IsBlurred(j));

    // Centring takes one dimension from the rows.
    private int CountPossible(Eigenpairs pairs) => (int)Math.Min(pairs.Count, data.Totals.Rows - (options.Center ? 1 : 0));

    private int? CountForVariance(double[] values)
    {
        double left = (options.Variance!.Value - 1e-12) * data.Totals.SquaredNorm(options.Center);
        int count = values.TakeWhile(value => (left -= value) > 0).Count() + 1;
        return count <= Math.Min(values.Length, MaxComponents) ? count : null;
    }

    private bool IsInRange(bool inFloat) => data.Totals.SquaredNorm(options.Center) is var squares
        && (squares == 0 || Math.Abs(Math.Log10(squares)) < (inFloat ? 22 : 140));

    private LowdimException OutOfRange()
    {
        long first = 0;
        foreach (var block in data.ByRows.Read<T>(data.ByRows.BlockRows, run))
        {
            Finite.Require(block.Values, first);
            first += block.Values.Rows;
        }

        return new("The values are too large or too small to decompose: their squares must sum to between 1e-140 and 1e140. Rescale them.");
    }

    private Spectrum Finish<TWork>(Eigenpairs pairs)
        where TWork : unmanaged, IFloatingPointIeee754<TWork>
    {
        int found = Math.Min(CountPossible(pairs), pairs.Leading(j => !pairs.IsNull(j)));
        pairs = options.Variance is null ? pairs : pairs.Take(Math.Max(1, found));
        SolverChoice.RequireRoom(data.Columns, pairs.Count);
        double[] values = [.. pairs.Values.Select((value, j) => j < found ? Math.Sqrt(value) : 0)];
        var axes = _byColumns
            ? Loadings.FromLeft<TWork>(Tall(), pairs.Vectors, values, run)
            : pairs.Vectors.In<double, TWork>().Transpose();
        axes = _isRefined ? Loadings.Orthonormalize(axes, found, run) : axes;
        Loadings.Complete(axes, found);
        double[] sizes = Loadings.OrientAndWeigh(axes, data.Totals, run);

        // Rounding the data to its type adds a random matrix, whose singular values follow the size of the values along each axis.
        double step = double.CreateTruncating(T.BitIncrement(T.One) - T.One);
        double noise = step * (1 + Math.Sqrt((double)data.Columns / data.Totals.Rows));

        // A score is a sum in T that cancels terms of the centred columns' size. Its rounding must stay within 1% of its variance.
        double lost = 10 * step * FloatRounding.StepsOfSum(data.Columns);
        bool IsRounded(int j) => values[j] <= noise * sizes[j]
            || (values[j] <= lost * sizes[j] && values[j] <= lost * Loadings.Size(axes, j, data.Totals, options.Center));
        bool[] isNoise = [.. values.Select((_, j) => pairs.IsBlurred(j) || IsRounded(j))];
        double residual = Enumerable.Range(0, found).Select(pairs.RelativeError).DefaultIfEmpty().Max();
        return new(Axes.Of(axes), values, isNoise)
        {
            Rows = data.Totals.Rows,
            SquaredNorm = data.Totals.SquaredNorm(options.Center),
            Solver = _solver,
            Iterations = pairs.Iterations,
            Residual = residual,
            Converged = residual <= options.Tolerance,
            Diagnostics = [.. Warnings(pairs, found, isNoise, residual)],
        };
    }

    private Phrase AdviceOnSizes()
    {
        var squares = Enumerable.Range(0, data.Columns).Select(column => data.Totals.SquaresOf(column, options.Center));
        return squares.Max() > 1e12 * squares.Where(square => square > 0).DefaultIfEmpty().Min()
            ? Phrase.Of($" The columns differ greatly in size; {Setting.Scale.Is(Scaling.Standard)} makes them alike.")
            : "";
    }

    private IEnumerable<Diagnostic> Warnings(Eigenpairs pairs, int found, bool[] isNoise, double residual)
    {
        if (residual > options.Tolerance)
        {
            var advice = pairs.Iterations >= options.MaxIterations
                ? Phrase.Of($"{pairs.Iterations} iterations were too few; raise {Setting.MaxIterations}.")
                : Phrase.Of($"rounding is the limit; ask for fewer components, or a larger tolerance.{AdviceOnSizes()}");
            yield return new("not-converged", $"The decomposition has not converged: from component {CountResolved(pairs) + 1} on, the "
                + $"residual is up to {residual:G2}, above the tolerance of {options.Tolerance:G2}. Here {advice}");
        }

        if (isNoise.Count(flag => flag) is > 0 and int lost)
        {
            string zeros = found == pairs.Count
                ? ""
                : Invariant($" Singular values below {Math.Sqrt(3 * pairs.Floors[found]):G2} are given as 0.");

            // The solver resolved such a component, so it is the type of the data and of the scores that loses it.
            bool isLostToFloat = typeof(T) == typeof(float) && Enumerable.Range(0, found).Any(j => isNoise[j] && !pairs.IsBlurred(j));
            var advice = isLostToFloat
                ? Phrase.Of($" If the data has more digits than float32 holds, give {Setting.DoublePrecision}.")
                : AdviceOnSizes();
            yield return new("low-rank", $"Only {pairs.Count - lost} of the {English.Count(pairs.Count, "component")} can be told from "
                + $"rounding in {Precision.NameOf<T>()}; the data's rank may be no higher.{zeros}"
                + $"{(options.Whiten ? " Whitened, the rest score 0." : "")}{advice}");
        }
    }
}
