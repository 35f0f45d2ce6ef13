using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Independent frequencies: the columns of the gaussian or the cauchy projection with the same seed, scaled.</summary>
internal sealed class DenseFrequencies<T>(int inputs, int count, double gamma, FourierOptions options)
    : Frequencies<T>(options.Kernel == KernelKind.Gaussian ? Math.Sqrt(gamma) * Math.Sqrt(2.0 * count) : gamma)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int RangeValues = 1 << 20;

    // The product kernel multiplies so many zeros sooner than a few values can fetch their rows of the map.
    private const int MaxDensifiedInputs = 512;

    private readonly LinearMap<T> _map = MapSpec.Resolve(
        options.Kernel == KernelKind.Gaussian ? ProjectionKind.Gaussian : ProjectionKind.Cauchy, inputs, count, options.Seed, new())
        .CreateMap<T>();

    public override int RangeRows => Math.Clamp(RangeValues / count, Gemm<T>.TileRows, _map.RangeRows);

    public override void Prepare(bool forSparseRows, RunOptions run) => _map.Prepare(forSparseRows, run);

    public override void Multiply(RowMatrix<T> rows, Span<T> products)
    {
        if (rows is not SparseMatrix<T> sparse || inputs <= MaxDensifiedInputs)
        {
            _map.ApplyRows(rows.ToDense().AsStrided(), products);
            return;
        }

        for (int row = 0; row < rows.Rows; row++)
        {
            _map.ApplySparse(sparse.RowIndices(row), sparse.RowValues(row), products.Slice(row * count, count));
        }
    }
}
