using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// The values of an index's rows, by slot. Those that it was built or opened with are in parts that never change, and may be mapped.
/// Rows that came later lie beside them.
/// </summary>
/// <param name="parts">At least one. All but the last have the same number of rows.</param>
internal sealed class StoredRows<T>(params RowMatrix<T>[] parts)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _partRows = Math.Max(1, parts[0].Rows);
    private readonly Dictionary<int, (RowMatrix<T> Block, int Row)> _later = [];

    /// <summary>No rows, but the width and the kind of matrix.</summary>
    public RowMatrix<T> Form { get; } = parts[0].Slice(0, 0).Copy<T>();

    public RowView<T> this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (block, row) = PlaceOf(slot);
            return new(block, row);
        }
    }

    /// <summary>The lengths of the parts into which so many dense rows are cut, since one matrix ends at 2^31 values.</summary>
    public static int[] PartLengths(int rows, int columns)
    {
        int most = Array.MaxLength / columns;
        return [.. Enumerable.Range(0, Math.Max(1, Integers.DivideUp(rows, most)))
            .Select(part => Math.Min(most, rows - (part * most)) * columns)];
    }

    public static StoredRows<T> OfParts(int columns, IEnumerable<Memory<T>> values) =>
        new([.. values.Select(part => new DenseMatrix<T>(part.Length / columns, columns, part))]);

    public static StoredRows<T> Read(ModelReader file, string name, int count, int columns, bool sparse)
    {
        try
        {
            return sparse
                ? new(new SparseMatrix<T>(columns, file.MapArray<int>(name + "_starts", count + 1L), file.MapArray<int>(name + "_indices"),
                    file.MapArray<T>(name + "_values")))
                : OfParts(columns, file.MapParts<T>(name, PartLengths(count, columns), count, columns));
        }
        catch (ArgumentException)
        {
            throw file.Damaged("its sparse rows are out of order");
        }
    }

    public void Write(ModelWriter file, string name, int[] slots)
    {
        if (Form is DenseMatrix<T>)
        {
            var values = Of(slots).Blocks().Select(block => (ReadOnlyMemory<T>)block.Rows.ToDense().Values);
            file.AddParts(name, values, slots.Length, Form.Columns);
            return;
        }

        var sparse = (SparseMatrix<T>)Gather(slots);
        int[] starts = new int[sparse.Rows + 1];
        for (int row = 0; row < sparse.Rows; row++)
        {
            starts[row + 1] = starts[row] + sparse.RowIndices(row).Length;
        }

        file.AddArray<int>(name + "_starts", starts);
        file.AddArray(name + "_indices", sparse.Indices);
        file.AddArray<T>(name + "_values", sparse.Values);
    }

    public SlotRows<T> Of(int[] slots) => new(Form.Columns, Form is SparseMatrix<T>, slots, Gather);

    /// <summary>Whether a row came later than the parts.</summary>
    public bool IsLater(int slot) => _later.ContainsKey(slot);

    /// <summary>Keeps a row of a block, which must not change afterwards.</summary>
    public void Set(int slot, RowMatrix<T> block, int row) => _later[slot] = (block, row);

    public void Forget(int slot) => _later.Remove(slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (RowMatrix<T> Block, int Row) PlaceOf(int slot) => _later.Count > 0 && _later.TryGetValue(slot, out var later) ? later
        : slot < _partRows ? (parts[0], slot)
        : (parts[slot / _partRows], slot % _partRows);

    // Rows that lie together are not copied.
    private RowMatrix<T> Gather(ReadOnlyMemory<int> wanted)
    {
        var slots = wanted.Span;
        RowCollector<T>? copy = null;
        for (int start = 0, end = 1; start < slots.Length; start = end++)
        {
            var (block, row) = PlaceOf(slots[start]);
            while (end < slots.Length && PlaceOf(slots[end]) == (block, row + end - start))
            {
                end++;
            }

            if (end - start == slots.Length)
            {
                return block.Slice(row, slots.Length);
            }

            (copy ??= new(Form.Columns, Form is SparseMatrix<T>, slots.Length)).Add(new(block), row, end - start);
        }

        return copy?.ToBlock().Values ?? Form;
    }
}
