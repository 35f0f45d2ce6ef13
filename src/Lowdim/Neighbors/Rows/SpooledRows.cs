using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;
using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>One reading of the rows that an index is built from. Dense rows that pass a budget go to a temporary file.</summary>
internal sealed class SpooledRows<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _columns;
    private readonly RowMatrix<T>? _inMemory;
    private readonly FileStream? _file;

    public SpooledRows(RowSource source, long maxBytes, RunOptions run)
    {
        _columns = source.Columns;
        long maxRows = source.IsSparse ? long.MaxValue : Math.Min(maxBytes / Unsafe.SizeOf<T>(), Array.MaxLength) / Math.Max(_columns, 1);
        var (ids, labels, count) = (new TextList.Builder(), new TextList.Builder(), 0);
        var held = source.Rows > maxRows ? null : new RowCollector<T>(_columns, source.IsSparse, source.Rows ?? 0);
        try
        {
            foreach (var block in source.Read<T>(source.BlockRows, run))
            {
                Finite.Require(block.Values, count);
                count = RowCatalog.Fitting((long)count + block.Rows);
                Add(ids, block.Ids);
                Add(labels, block.Labels);
                if (held is not null && count <= maxRows)
                {
                    held.Add(new(block.Values), 0, block.Rows);
                    continue;
                }

                _file ??= ScratchFile.Create();
                Append(_file, held?.ToBlock().Values);
                Append(_file, block.Values);
                held = null;
            }
        }
        catch
        {
            _file?.Dispose();
            throw;
        }

        _inMemory = held?.ToBlock().Values;
        Catalog = new(count, ids.Count > 0 ? ids.ToList() : null, labels.Count > 0 ? labels.ToList() : null);
    }

    public RowCatalog Catalog { get; }

    /// <summary>The rows for building. A file is read and not mapped, so that its pages do not count as this process's memory.</summary>
    public SlotRows<T> Rows => _file?.SafeFileHandle is { } file
        ? new(_columns, IsSparse: false, Catalog.LiveSlots(), slots => Gather(file, slots.Span))
        : new StoredRows<T>(_inMemory!).Of(Catalog.LiveSlots());

    /// <summary>The rows for good, and the mapping that they need if they are in the file.</summary>
    public (StoredRows<T> Rows, MappedFile? Mapping) Keep()
    {
        if (_file is null)
        {
            return (new(_inMemory!), null);
        }

        var mapping = new MappedFile(_file);
        int[] lengths = StoredRows<T>.PartLengths(Catalog.Slots, _columns);
        var parts = lengths.Select((length, part) => mapping.View<T>((long)part * lengths[0] * Unsafe.SizeOf<T>(), length));
        return (StoredRows<T>.OfParts(_columns, parts), mapping);
    }

    public void Dispose() => _file?.Dispose();

    private static void Add(TextList.Builder all, IReadOnlyList<string>? texts)
    {
        foreach (string text in texts ?? [])
        {
            all.Add(text);
        }
    }

    private static void Append(FileStream file, RowMatrix<T>? rows)
    {
        var values = rows is null ? default : rows.ToDense().Values.Span;
        try
        {
            for (; !values.IsEmpty; values = values[Math.Min(ModelWriter.PieceValues, values.Length)..])
            {
                file.Write(MemoryMarshal.AsBytes(values[..Math.Min(ModelWriter.PieceValues, values.Length)]));
            }

            file.Flush();
        }
        catch (IOException error)
        {
            throw ScratchFile.NoRoom(error);
        }
    }

    private DenseMatrix<T> Gather(SafeFileHandle file, ReadOnlySpan<int> slots)
    {
        var rows = DenseMatrix<T>.Uninitialized(slots.Length, _columns);
        for (int start = 0, end = 1; start < slots.Length; start = end++)
        {
            while (end < slots.Length && slots[end] == slots[end - 1] + 1 && (end - start) * _columns < ModelWriter.PieceValues)
            {
                end++;
            }

            var bytes = MemoryMarshal.AsBytes(rows.Values.Span[(start * _columns)..(end * _columns)]);
            ScratchFile.Read(file, (long)slots[start] * _columns * Unsafe.SizeOf<T>(), bytes);
        }

        return rows;
    }
}
