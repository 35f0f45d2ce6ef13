using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The codes nearest to one centroid. Their signs are in blocks of 64 rows, each block followed by its rows' terms and factors, and
/// the rest of each code is in a record. Memory that a file lends is copied at the first change.
/// </summary>
internal sealed class Cell(CellQuantizer quantizer, int count, Memory<byte> blocks, Memory<byte> records, bool isBorrowed)
{
    public const int BlockRows = SignScan.BlockRows;

    private readonly int _blockBytes = BlockBytesFor(quantizer, 1);
    private readonly int _recordBytes = quantizer.RecordBytes;

    public int Count => count;

    public int BlockCount => Integers.DivideUp(count, BlockRows);

    public ReadOnlyMemory<byte> Blocks => blocks[..(BlockCount * _blockBytes)];

    public ReadOnlyMemory<byte> Records => records[..(count * _recordBytes)];

    public static int BlockBytesFor(CellQuantizer quantizer, int rows) =>
        Fitting(Integers.RoundUp((long)rows, BlockRows) * (quantizer.SignBytes + CellQuantizer.FigureBytes));

    public static int RecordBytesFor(CellQuantizer quantizer, int rows) => Fitting((long)rows * quantizer.RecordBytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Record(int place) => records.Span.Slice(place * _recordBytes, _recordBytes);

    /// <summary>A row's sign bytes, which lie <see cref="BlockRows"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Signs(int place) => blocks.Span[((place / BlockRows * _blockBytes) + SignScan.PlaceOf(place % BlockRows))..];

    /// <summary>Writes a code. Threads may write different places at once.</summary>
    public void Set(int place, ReadOnlySpan<byte> code)
    {
        SetSigns(place, code);
        code[^_recordBytes..].CopyTo(Record(place));
    }

    /// <summary>The same without its record.</summary>
    public void SetSigns(int place, ReadOnlySpan<byte> code)
    {
        var block = blocks.Span[(place / BlockRows * _blockBytes)..];
        SignScan.Store(code.Slice(CellQuantizer.FigureBytes, quantizer.SignBytes), place % BlockRows, block);
        var figures = FiguresOf(place / BlockRows);
        figures[place % BlockRows] = MemoryMarshal.Read<float>(code);
        figures[BlockRows + (place % BlockRows)] = MemoryMarshal.Read<float>(code[sizeof(float)..]);
    }

    public void Get(int place, Span<byte> code)
    {
        var figures = FiguresOf(place / BlockRows);
        MemoryMarshal.Write(code, figures[place % BlockRows]);
        MemoryMarshal.Write(code[sizeof(float)..], figures[BlockRows + (place % BlockRows)]);
        var signs = Signs(place);
        for (int i = 0; i < quantizer.SignBytes; i++)
        {
            code[CellQuantizer.FigureBytes + i] = signs[i * BlockRows];
        }

        Record(place).CopyTo(code[^_recordBytes..]);
    }

    /// <summary>The place of a code that differs in its slot alone, if there is one.</summary>
    public int? Find(ReadOnlySpan<byte> code)
    {
        var (term, slot) = (MemoryMarshal.Read<int>(code), code.Length - _recordBytes);
        for (int block = 0; block < BlockCount; block++)
        {
            var terms = MemoryMarshal.Cast<float, int>(FiguresOf(block))[..Math.Min(BlockRows, count - (block * BlockRows))];
            for (int row = 0; terms[row..].IndexOf(term) is >= 0 and int further; row++)
            {
                row += further;
                byte[] held = new byte[code.Length];
                Get((block * BlockRows) + row, held);
                code.Slice(slot, sizeof(int)).CopyTo(held.AsSpan(slot));
                if (code.SequenceEqual(held))
                {
                    return (block * BlockRows) + row;
                }
            }
        }

        return null;
    }

    public void Add(ReadOnlySpan<byte> code)
    {
        Reserve(count + 1);
        Set(count++, code);
    }

    public void SetSlot(int place, int slot)
    {
        Reserve(count);
        MemoryMarshal.Write(Record(place), slot);
    }

    /// <summary>Moves the last code to the place, and leaves nothing of the one that was there.</summary>
    public void RemoveAt(int place)
    {
        Reserve(count);
        byte[] code = new byte[quantizer.CodeBytes];
        Get(--count, code);
        Set(place, code);
        Array.Clear(code);
        Set(count, code);
    }

    private static int Fitting(long bytes) => bytes <= Array.MaxLength - (2 * Simd.CacheLine)
        ? (int)bytes
        : throw new LowdimException("One cell of the index would pass 2 GB. Split the rows into several indexes.");

    private Span<float> FiguresOf(int block) => MemoryMarshal.Cast<byte, float>(
        blocks.Span.Slice(block * _blockBytes, _blockBytes)[^(BlockRows * CellQuantizer.FigureBytes)..]);

    private void Reserve(int rows)
    {
        if (isBorrowed || RecordBytesFor(quantizer, rows) > records.Length)
        {
            int room = Integers.RoundUp(rows + (rows / 4), BlockRows);
            var grown = Arena.Allocate([BlockBytesFor(quantizer, room), RecordBytesFor(quantizer, room)]);
            Blocks.CopyTo(grown[0]);
            Records.CopyTo(grown[1]);
            (blocks, records, isBorrowed) = (grown[0], grown[1], false);
        }
    }
}
