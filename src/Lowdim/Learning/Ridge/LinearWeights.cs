using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>A linear function of features: a row of weights and an intercept for each target.</summary>
/// <param name="Slopes">The weights.</param>
/// <param name="Intercepts">What is added to each target.</param>
/// <param name="Columns">For wide sparse rows, the rising columns that have weights. All others have 0.</param>
internal sealed record LinearWeights(DenseMatrix<double> Slopes, double[] Intercepts, int[]? Columns = null)
{
    private PackedMatrix<double> Packed => field ??= PackedMatrix<double>.OfTranspose(Slopes);

    private Dictionary<int, int> Places => field ??= Enumerable.Range(0, Columns!.Length).ToDictionary(place => Columns![place]);

    public static LinearWeights Read(ModelReader model, int targets, int features)
    {
        int[]? columns = model.HasArray("weight_columns") ? model.ReadArray<int>("weight_columns") : null;
        int width = columns?.Length ?? features;
        double[] slopes = model.ReadArray<double>("weights", targets, width);
        return SparseMatrix<double>.FindBadIndex(columns, features) is null
            ? new(new(targets, width, slopes), model.ReadArray<double>("intercepts", targets), columns)
            : throw model.Damaged("its weights are for columns that it does not have");
    }

    public void Write(ModelWriter model)
    {
        model.AddArray<double>("weights", Slopes.Values, Slopes.Rows, Slopes.Columns);
        model.AddArray<double>("intercepts", Intercepts);
        if (Columns is not null)
        {
            model.AddArray<int>("weight_columns", Columns);
        }
    }

    /// <summary>For each row, the value of each target.</summary>
    public DenseMatrix<double> Apply<T>(RowMatrix<T> features, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scores = Columns is null ? Packed.Product(features.ToDense().In<T, double>(), run) : SparseProduct(features);
        for (int row = 0; row < scores.Rows; row++)
        {
            Elementwise.AddScaled(Intercepts, 1, scores.Row(row));
        }

        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix<double> SparseProduct<T>(RowMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (scores, places, width) = (new DenseMatrix<double>(rows.Rows, Slopes.Rows), Places, Slopes.Columns);
        var slopes = Slopes.Values.Span;
        for (int row = 0; row < rows.Rows; row++)
        {
            var values = rows.Stored(row);
            var columns = rows.StoredColumns(row);
            var sums = scores.Row(row);
            for (int i = 0; i < values.Length; i++)
            {
                if (places.TryGetValue(columns.At(i), out int place))
                {
                    for (int target = 0; target < sums.Length; target++)
                    {
                        sums[target] += double.CreateTruncating(values[i]) * slopes[(target * width) + place];
                    }
                }
            }
        }

        return scores;
    }
}
