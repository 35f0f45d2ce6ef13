using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Finds x = y (M^T M)^+ M^T, the shortest x with x M = y. It works in double, since M^T M squares the condition number,
/// and it never holds all of M.
/// </summary>
internal sealed class Preimage
{
    private const int MaxOutputs = 16384;
    private const int TileValues = 1 << 20;

    private readonly LinearMap<double> _map;
    private readonly Rotation<double>? _rotation;
    private readonly PackedMatrix<double>? _gramInverse;

    public Preimage(LinearMap<double> map, RunOptions run)
    {
        // A rotation keeps lengths, so the shortest preimage of what follows it only needs turning back.
        (_map, _rotation) = map is RotatedMap<double> rotated ? (rotated.Inner, rotated.Rotation) : (map, null);
        if (_map is SampleMap<double>)
        {
            return;
        }

        if (map.Outputs > MaxOutputs)
        {
            throw new LowdimException($"This kind can be inverted up to k = {MaxOutputs}, not {map.Outputs}.");
        }

        var gram = new DenseMatrix<double>(map.Outputs, map.Outputs);
        foreach (var (_, tile) in Tiles(run))
        {
            PackedMatrix<double>.Of(tile).AddProduct(tile.Transpose(), gram, run);
        }

        var root = PseudoInverse.Root(gram, run);
        _gramInverse = PackedMatrix<double>.Of(PackedMatrix<double>.Of(root).Product(root.Transpose(), run));
    }

    /// <summary>Fills <paramref name="rows"/>, which start as zeros.</summary>
    public void Find(DenseMatrix<double> reduced, DenseMatrix<double> rows, RunOptions run)
    {
        if (_gramInverse is null)
        {
            Work.For(rows.Rows, run.Silent, row => ((SampleMap<double>)_map).Restore(reduced.Row(row), rows.Row(row)));
        }
        else
        {
            var weights = _gramInverse.Product(reduced, run.Silent);
            foreach (var (firstInput, tile) in Tiles(run))
            {
                PackedMatrix<double>.OfTranspose(tile).AddProduct(weights, rows, run.Silent, firstInput);
            }
        }

        if (_rotation is not null)
        {
            Work.For(rows.Rows, run, row => _rotation.Undo(rows.Row(row)));
        }
    }

    private IEnumerable<(int FirstInput, DenseMatrix<double> Rows)> Tiles(RunOptions run)
    {
        int height = Math.Min(_map.Inputs, Integers.RoundUp(Integers.DivideUp(TileValues, _map.Outputs), Slab.Depth));
        var buffer = new DenseMatrix<double>(height, _map.Outputs);
        for (long first = 0; first < _map.Inputs; first += height)
        {
            var tile = buffer.Slice(0, (int)Math.Min(height, _map.Inputs - first));
            _map.CopyRows((int)first, tile, run.Silent);
            yield return ((int)first, tile);
            run.Progress?.Report((double)(first + tile.Rows) / _map.Inputs);
        }
    }
}
