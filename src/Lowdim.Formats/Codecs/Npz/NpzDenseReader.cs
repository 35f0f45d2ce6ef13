namespace Lowdim.Formats;

/// <summary>Reads one dense array of a .npz file.</summary>
internal sealed class NpzDenseReader : FormatReader
{
    private readonly FormatReader _array;
    private readonly InputFile? _unpacked;

    public NpzDenseReader(NpzArchive archive, ReadRequest request)
    {
        string[] names = [.. archive.Names];
        var headers = Array.ConvertAll(names, archive.HeaderOf);
        int chosen = ArrayChoice.PickMatrix(archive.Input, request, names, Array.ConvertAll(headers, header => header.Shape));
        string name = names[chosen];
        var array = archive.ArrayOf(name);
        if (headers[chosen].FortranOrder)
        {
            // Columns are read side by side, which a zip entry does not allow.
            _unpacked = new(archive.Open(name), archive.Input.Name, archive.Input.Notes);
            _array = new ColumnMajorReader(NpyFormat.ArrayOf(_unpacked, headers[chosen]));
        }
        else
        {
            _array = new RowMajorReader(array, () => archive.Open(name));
        }

        (Schema, Rows) = (ArrayChoice.Remember(_array.Schema, name, names), _array.Rows);
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run) => _array.Read<T>(blockRows, run);

    public override void Dispose()
    {
        _array.Dispose();
        _unpacked?.Dispose();
        base.Dispose();
    }
}
