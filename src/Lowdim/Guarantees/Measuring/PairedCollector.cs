using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Copies rows, original and reduced together, until they fill a budget of memory.</summary>
internal sealed class PairedCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // What is kept for a row besides its values: its number, norms and id.
    private const int ValuesBesideRow = 16;

    private readonly RowCollector<T> _original;
    private readonly RowCollector<T> _reduced;
    private readonly List<long> _numbers = [];
    private readonly long _maxValues;
    private readonly int _originalCost;
    private readonly int _reducedCost;

    public PairedCollector(PairedRows<T> rows, long bytes, long maxRows)
    {
        _maxValues = bytes / Unsafe.SizeOf<T>();
        (_originalCost, _reducedCost) = (rows.Original.IsSparse ? 2 : 1, rows.Reduced.IsSparse ? 2 : 1);
        long dense = (rows.Original.IsSparse ? 0L : rows.Original.Columns) + (rows.Reduced.IsSparse ? 0 : rows.Reduced.Columns);
        long expectedRows = Math.Min(maxRows, (_maxValues / (dense + ValuesBesideRow)) + 1);
        _original = new(rows.Original.Columns, rows.Original.IsSparse, expectedRows);
        _reduced = new(rows.Reduced.Columns, rows.Reduced.IsSparse, expectedRows);
    }

    public int Rows => _numbers.Count;

    public bool IsFull =>
        ((long)_original.Entries * _originalCost) + ((long)_reduced.Entries * _reducedCost) + ((long)Rows * ValuesBesideRow) > _maxValues;

    public void Add(RowBlock<T> original, RowMatrix<T> reduced, int row, long number)
    {
        _original.Add(original with { Labels = null }, row, 1);
        _reduced.Add(new(reduced), row, 1);
        _numbers.Add(number);
    }

    public PairedBlock<T> ToBlock() => new(_original.ToBlock(), _reduced.ToBlock().Values, _numbers);

    public void Clear()
    {
        _original.Clear();
        _reduced.Clear();
        _numbers.Clear();
    }
}
