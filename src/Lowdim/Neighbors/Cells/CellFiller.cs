using Lowdim.Kernels;
using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>
/// Cells of known sizes while threads put their codes in place. Records that pass a budget go to a temporary file, which is then mapped.
/// </summary>
internal sealed class CellFiller : IDisposable
{
    private readonly CellQuantizer _quantizer;
    private readonly Cell[] _cells;
    private readonly Memory<byte>[] _blocks;
    private readonly long[] _starts;
    private readonly FileStream? _file;
    private readonly SafeFileHandle? _handle;

    public CellFiller(CellQuantizer quantizer, int[] sizes, long maxRecordBytes)
    {
        int[] lengths = Array.ConvertAll(sizes, size => Cell.RecordBytesFor(quantizer, size));
        (_quantizer, _starts) = (quantizer, new long[sizes.Length + 1]);
        for (int cell = 0; cell < sizes.Length; cell++)
        {
            _starts[cell + 1] = _starts[cell] + lengths[cell];
        }

        _blocks = Arena.Allocate(Array.ConvertAll(sizes, size => Cell.BlockBytesFor(quantizer, size)));
        _file = _starts[^1] > maxRecordBytes ? ScratchFile.Create() : null;
        _handle = _file?.SafeFileHandle;
        var records = _file is null ? Arena.Allocate(lengths) : new Memory<byte>[sizes.Length];
        _cells = [.. sizes.Select((size, cell) => new Cell(quantizer, size, _blocks[cell], records[cell], isBorrowed: false))];
    }

    public void Set(int cell, int place, ReadOnlySpan<byte> code)
    {
        if (_handle is null)
        {
            _cells[cell].Set(place, code);
            return;
        }

        _cells[cell].SetSigns(place, code);
        try
        {
            RandomAccess.Write(_handle, code[^_quantizer.RecordBytes..], _starts[cell] + ((long)place * _quantizer.RecordBytes));
        }
        catch (IOException error)
        {
            throw ScratchFile.NoRoom(error);
        }
    }

    public InvertedFile Finish(Centroids centroids, float[] leastBiases)
    {
        if (_file is null)
        {
            return new(_quantizer, centroids, _cells, leastBiases);
        }

        var mapping = new MappedFile(_file);
        Memory<byte> RecordsOf(int cell) => mapping.View<byte>(_starts[cell], (int)(_starts[cell + 1] - _starts[cell]));
        var cells = _cells.Select((cell, number) => new Cell(_quantizer, cell.Count, _blocks[number], RecordsOf(number), isBorrowed: true));
        return new(_quantizer, centroids, [.. cells], leastBiases) { Spilled = mapping };
    }

    public void Dispose() => _file?.Dispose();
}
