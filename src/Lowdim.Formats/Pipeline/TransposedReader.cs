using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>
/// A file with one sample a column: its column names become ids and its ids column names. A dense file is turned block by
/// block into a temporary file, so memory stays small. A sparse one is held in memory.
/// </summary>
internal sealed class TransposedReader : FormatReader
{
    private readonly FormatReader _inner;
    private readonly InputFile _input;
    private readonly FileStream? _tiles;
    private readonly List<int> _tileWidths = [];

    // The sparse entries in their new order. A key has the new row in its upper half and the new column in its lower.
    private readonly List<long> _keys = [];
    private readonly List<double> _entries = [];

    public TransposedReader(FormatReader inner, InputFile input)
    {
        (_inner, _input) = (inner, input);
        Rows = inner.Columns;
        Schema = new(0)
        {
            IsSparse = inner.IsSparse,
            StoredType = inner.StoredType,
            ImputesMean = inner.Schema.ImputesMean,
            IdName = inner.Schema.ColumnNames is null ? null : "id",
            Conventions = inner.Schema.Conventions,
        };
        _tiles = IsSparse ? null : ScratchFile.Create();
        try
        {
            ReadInner();
        }
        catch
        {
            _tiles?.Dispose();
            throw;
        }
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var merges = new MergeCheck(_input.Notes, PlaceOfColumn);
        var (buffer, tile) = (new BlockBuffer<double>(), new BlockBuffer<double>());
        for (int first = 0, count; first < _inner.Columns; first += count)
        {
            count = Math.Min(blockRows, _inner.Columns - first);
            RowMatrix<double> exact = IsSparse ? SparseRows(first, count) : DenseRows(first, buffer.Dense(count, Columns), tile);
            var values = exact as RowMatrix<T> ?? exact.Copy<T>();
            if (StoredType == Schema.DecimalText)
            {
                merges.Check(values, exact.ToDense);
            }

            yield return new(values) { Ids = _inner.Schema.ColumnNames?.Skip(first).Take(count).ToArray() };
        }
    }

    public override string PlaceOfRow(long row) => _inner.PlaceOfColumn((int)row);

    public override string PlaceOfColumn(int column) =>
        $"row {column + 1L} of the data{(Schema.ColumnNames is { } names ? $" ({Excerpt.Of(names[column])})" : "")}";

    public override string PlaceOf(long row, int column) => $"{PlaceOfColumn(column)}, {PlaceOfRow(row)}";

    public override void Dispose()
    {
        _tiles?.Dispose();
        _inner.Dispose();
        base.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Turn(DenseMatrix<double> block, Span<double> turned)
    {
        const int Strip = 16;
        var values = block.Values.Span;
        for (int first = 0; first < block.Rows; first += Strip)
        {
            for (int column = 0, end = Math.Min(block.Rows, first + Strip); column < block.Columns; column++)
            {
                for (int row = first; row < end; row++)
                {
                    turned[(column * block.Rows) + row] = values[(row * block.Columns) + column];
                }
            }
        }
    }

    private void ReadInner()
    {
        var names = _inner.Schema.IdName is null ? null : new List<string>();
        var buffer = new BlockBuffer<double>();
        int limit = IsSparse ? int.MaxValue : Limits.DenseColumns;
        foreach (var block in _inner.Read<double>(IsSparse ? 4096 : Math.Max(1, (1 << 21) / _inner.Columns), RunOptions.Default))
        {
            if (block.Values.Rows > limit - Columns)
            {
                throw _input.PastLimit($"{Setting.Transpose} would give more columns than the limit of {limit}.");
            }

            if (block.Values is DenseMatrix<double> dense)
            {
                var turned = buffer.Values(dense.Values.Length).Span;
                Turn(dense, turned);
                _tiles!.Write(MemoryMarshal.AsBytes(turned));
                _tileWidths.Add(dense.Rows);
            }
            else
            {
                AddEntries((SparseMatrix<double>)block.Values);
            }

            names?.AddRange(block.Ids!);
            Columns += block.Values.Rows;
        }

        Schema = Columns > 0 ? Schema with { ColumnNames = names } : throw _input.Error("there is no row to transpose.");
        _tiles?.Flush();
        CollectionsMarshal.AsSpan(_keys).Sort(CollectionsMarshal.AsSpan(_entries));
    }

    private void AddEntries(SparseMatrix<double> block)
    {
        _entries.AddRange(block.Values.Span);
        for (int row = 0; row < block.Rows; row++)
        {
            foreach (int column in block.RowIndices(row))
            {
                _keys.Add(((long)column << 32) + Columns + row);
            }
        }
    }

    private SparseMatrix<double> SparseRows(int first, int count)
    {
        int StartOf(long row) => _keys.BinarySearch(row << 32) is var found && found < 0 ? ~found : found;

        int start = StartOf(first);
        int[] starts = [.. Enumerable.Range(0, count + 1).Select(row => StartOf((long)first + row) - start)];
        int[] indices = [.. _keys.GetRange(start, starts[^1]).Select(key => (int)key)];
        return new(Columns, starts, indices, _entries.GetRange(start, starts[^1]).ToArray());
    }

    private DenseMatrix<double> DenseRows(int first, DenseMatrix<double> rows, BlockBuffer<double> buffer)
    {
        using var tiles = new HandleStream(_tiles!.SafeFileHandle);
        int column = 0;
        foreach (int width in _tileWidths)
        {
            var part = buffer.Dense(rows.Rows, width);
            tiles.Position = (((long)column * _inner.Columns) + ((long)first * width)) * sizeof(double);
            tiles.ReadExactly(MemoryMarshal.AsBytes(part.Values.Span));
            for (int row = 0; row < rows.Rows; row++)
            {
                part.Row(row).CopyTo(rows.Row(row)[column..]);
            }

            column += width;
        }

        return rows;
    }
}
