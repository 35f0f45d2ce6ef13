using System.Numerics;

namespace Lowdim.Formats;

/// <summary>The entries of a row that a sparse file stores: all of a sparse row, or a dense row without its zeros.</summary>
internal ref struct StoredEntries<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<int> _indices;
    private readonly ReadOnlySpan<T> _values;
    private int _at = -1;

    public StoredEntries(RowMatrix<T> matrix, int row)
    {
        var sparse = matrix as SparseMatrix<T>;
        _indices = sparse is null ? [] : sparse.RowIndices(row);
        _values = sparse is null ? matrix.ToDense().Row(row) : sparse.RowValues(row);
    }

    public readonly (int Column, T Value) Current => (_indices.IsEmpty ? _at : _indices[_at], _values[_at]);

    public readonly StoredEntries<T> GetEnumerator() => this;

    public bool MoveNext()
    {
        do
        {
            _at++;
        }
        while (_at < _values.Length && _indices.IsEmpty && T.IsZero(_values[_at]));

        return _at < _values.Length;
    }
}
