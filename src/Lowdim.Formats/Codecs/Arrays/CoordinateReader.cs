using System.Numerics;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Reads a sparse matrix whose entries come in any order. All of them are held in memory to be sorted by row.</summary>
internal abstract class CoordinateReader : FormatReader
{
    private object? _loaded;

    protected CoordinateReader(InputFile input, long rows, long columns)
    {
        if (rows is < 0 or > int.MaxValue || columns is < 1 or > int.MaxValue)
        {
            throw input.Error($"its shape is {rows} x {columns}, and each side must be from 1 to {int.MaxValue}.");
        }

        (Input, Rows, Columns, IsSparse) = (input, rows, (int)columns, true);
    }

    protected InputFile Input { get; }

    public sealed override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        if (_loaded is not Entries<T> entries)
        {
            _loaded = null;
            Load(entries = new(Input), run);
            entries.Sort();
            _loaded = entries;
        }

        var block = new SparseRows<T>(Columns, blockRows);
        for (int row = 0, next = 0; row < Rows; row++)
        {
            next = entries.CopyRow(row, next, block);
            block.EndRowAddingRepeats(Input.Notes);
            if (block.IsFull || row == Rows - 1)
            {
                yield return new(block.Take());
            }
        }
    }

    /// <summary>Adds every entry, each within the shape.</summary>
    protected abstract void Load<T>(Entries<T> entries, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>;

    protected sealed class Entries<T>(InputFile input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private const int MaxEntries = 1 << 30;

        private readonly List<long> _places = [];
        private readonly List<T> _values = [];
        private bool _isSorted = true;

        public void Add(int row, int column, T value)
        {
            if (_places.Count == MaxEntries)
            {
                throw input.PastLimit(
                    "it has more than the limit of 2^30 entries. Save it as svmlight or as a CSR .npz, which stream.");
            }

            long place = ((long)row << 32) | (uint)column;
            _isSorted &= _places.Count == 0 || _places[^1] <= place;
            _places.Add(place);
            _values.Add(value);
        }

        public void Sort()
        {
            if (!_isSorted)
            {
                CollectionsMarshal.AsSpan(_places).Sort(CollectionsMarshal.AsSpan(_values));
            }
        }

        /// <summary>Copies the row that starts at the entry <paramref name="next"/>, and returns where it ends.</summary>
        public int CopyRow(int row, int next, SparseRows<T> block)
        {
            for (; next < _places.Count && _places[next] >> 32 == row; next++)
            {
                block.Add((int)_places[next], _values[next]);
            }

            return next;
        }
    }
}
