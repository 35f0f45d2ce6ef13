using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>Fits the linear kernel to rows that are too wide for the normal equations. Unused sparse columns cost nothing.</summary>
internal sealed class WideRidge<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this width the normal equations are quicker, and exact.</summary>
    public const int MaxNarrowColumns = 2048;

    private readonly Dictionary<int, int> _places = [];
    private readonly RowSource _source;
    private readonly ExampleStore<T> _rows;
    private readonly ExampleStore<T>? _heldOut;
    private readonly KrylovRidge<T> _solver;

    /// <param name="rows">The rows to learn from.</param>
    /// <param name="heldOut">Those that choose lambda, if it is to be chosen.</param>
    /// <param name="targets">What their labels stand for.</param>
    /// <param name="run">How it runs.</param>
    /// <param name="foldTo">Sparse columns are summed into so many, to see what a projection would lose.</param>
    public WideRidge(RowSource rows, RowSource? heldOut, Targets targets, RunOptions run, int foldTo = int.MaxValue)
    {
        int PlaceOf(int column)
        {
            ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(_places, column, out bool seen);
            return seen ? place : place = (_places.Count - 1) % foldTo;
        }

        (_source, _rows) = (rows, ExampleStore<T>.Of(rows, targets, PlaceOf, run.Part(0, 0.2)));
        try
        {
            _heldOut = heldOut is null ? null : ExampleStore<T>.Of(heldOut, targets, PlaceOf, run.Silent);
            UsedColumns = rows.IsSparse ? Math.Min(_places.Count, foldTo) : rows.Columns;
            _solver = new(_rows, UsedColumns, targets, run.Part(0.2, 0.8));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int UsedColumns { get; }

    /// <summary>The lambda that suits the held-out rows among some multiples of the rows' scale, and its squared error there.</summary>
    public (double Lambda, double Error) Choose(Func<double, double[]> lambdasFor) => _solver.Choose(lambdasFor(_solver.Scale), _heldOut!);

    /// <inheritdoc cref="KrylovRidge{T}.Solve"/>
    public (LinearWeights Weights, bool Converged) Solve(double lambda, double tolerance)
    {
        var (weights, converged) = _solver.Solve(lambda, tolerance);
        if (!_source.IsSparse)
        {
            return (weights, converged);
        }

        int[] columns = [.. _places.Keys], places = [.. _places.Values];
        Array.Sort(columns, places);
        for (int target = 0; target < weights.Slopes.Rows; target++)
        {
            double[] slopes = weights.Slopes.Row(target).ToArray();
            Array.ConvertAll(places, place => slopes[place]).CopyTo(weights.Slopes.Row(target));
        }

        return (new(weights.Slopes, weights.Intercepts, columns), converged);
    }

    public void Dispose()
    {
        _rows.Dispose();
        _heldOut?.Dispose();
    }
}
