using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Copies some columns of a block, in a given order. Its size follows the runs of columns, not the width.</summary>
internal sealed class ColumnPicker
{
    // Sorted by their first source column.
    private readonly Run[] _runs;
    private readonly bool _keepsOrder;

    private ColumnPicker(List<Run> runs, int columns)
    {
        _runs = [.. runs.OrderBy(run => run.From)];
        _keepsOrder = runs.SequenceEqual(_runs);
        Columns = columns;
        HasGaps = runs.Sum(run => run.Count) < columns;
    }

    public int Columns { get; }

    /// <summary>Whether some columns have no source. Only dense blocks can be picked then, and they get NaN there.</summary>
    public bool HasGaps { get; }

    /// <summary>Picks all columns but <paramref name="dropped"/>, which rise.</summary>
    public static ColumnPicker Without(int columns, int[] dropped)
    {
        var runs = new List<Run>();
        for (int i = 0, from = 0; i <= dropped.Length; i++)
        {
            int end = i < dropped.Length ? dropped[i] : columns;
            if (end > from)
            {
                runs.Add(new(from, from - i, end - from));
            }

            from = end + 1;
        }

        return new(runs, columns - dropped.Length);
    }

    /// <summary>Picks <paramref name="columns"/>, which are distinct, in the order given. A -1 leaves a gap.</summary>
    public static ColumnPicker Of(int[] columns)
    {
        var runs = new List<Run>();
        for (int start = 0, end = 1; start < columns.Length; end++)
        {
            if (end == columns.Length || columns[start] < 0 || columns[end] != columns[end - 1] + 1)
            {
                runs.Add(new(columns[start], start, end - start));
                start = end;
            }
        }

        return new(runs.FindAll(run => run.From >= 0), columns.Length);
    }

    /// <summary>The source column that lands in <paramref name="column"/>.</summary>
    public int SourceOf(int column)
    {
        var run = Array.Find(_runs, run => column >= run.To && column - run.To < run.Count);
        return run is null ? -1 : run.From + (column - run.To);
    }

    /// <summary>The source of every column, or -1 for a gap.</summary>
    public int[] Sources()
    {
        int[] sources = [.. Enumerable.Repeat(-1, Columns)];
        Array.ForEach(_runs, run => Enumerable.Range(run.From, run.Count).ToArray().CopyTo(sources, run.To));
        return sources;
    }

    public RowMatrix<T> Pick<T>(RowMatrix<T> values, BlockBuffer<T> buffer)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        values is SparseMatrix<T> sparse ? PickSparse(sparse, buffer) : PickDense((DenseMatrix<T>)values, buffer);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix<T> PickDense<T>(DenseMatrix<T> values, BlockBuffer<T> buffer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var picked = buffer.Dense(values.Rows, Columns);
        if (HasGaps)
        {
            picked.Values.Span.Fill(T.NaN);
        }

        for (int row = 0; row < values.Rows; row++)
        {
            var source = values.Row(row);
            var target = picked.Row(row);
            foreach (var run in _runs)
            {
                source.Slice(run.From, run.Count).CopyTo(target[run.To..]);
            }
        }

        return picked;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseMatrix<T> PickSparse<T>(SparseMatrix<T> values, BlockBuffer<T> buffer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] starts = new int[values.Rows + 1];
        var indexMemory = buffer.Indices(values.Entries);
        var valueMemory = buffer.Values(values.Entries);
        var indices = indexMemory.Span;
        var kept = valueMemory.Span;
        int count = 0;
        for (int row = 0; row < values.Rows; row++)
        {
            var rowIndices = values.RowIndices(row);
            var rowValues = values.RowValues(row);
            for (int i = 0; i < rowIndices.Length; i++)
            {
                if (TargetOf(rowIndices[i]) is >= 0 and int target)
                {
                    indices[count] = target;
                    kept[count++] = rowValues[i];
                }
            }

            starts[row + 1] = count;
            if (!_keepsOrder)
            {
                indices[starts[row]..count].Sort(kept[starts[row]..count]);
            }
        }

        return new(Columns, starts, indexMemory[..count], valueMemory[..count]);
    }

    private int TargetOf(int source)
    {
        int low = 0;
        for (int high = _runs.Length - 1; low <= high;)
        {
            int middle = (low + high) >>> 1;
            var run = _runs[middle];
            if (source < run.From)
            {
                high = middle - 1;
            }
            else if (source - run.From >= run.Count)
            {
                low = middle + 1;
            }
            else
            {
                return run.To + (source - run.From);
            }
        }

        return -1;
    }

    private sealed record Run(int From, int To, int Count);
}
