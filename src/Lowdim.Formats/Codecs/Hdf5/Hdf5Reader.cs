using System.Numerics;
using System.Numerics.Tensors;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Lowdim.Formats;

/// <summary>Reads a data set of an HDF5 file, a panel of whole chunks at a time so that each is unpacked once.</summary>
internal sealed class Hdf5Reader : FormatReader
{
    private const int MaxPanelValues = 1 << 25;
    private const int MaxDepth = 16;
    private const int MaxObjects = 100_000;

    private readonly InputFile _input;
    private readonly LibraryCall _library;
    private readonly NativeFile _file;
    private readonly NativeDataset _data;
    private readonly long[] _shape;
    private readonly int _panelRows;
    private readonly List<string> _outsideLinks = [];
    private int _objectsSeen;

    static Hdf5Reader() => PureHDF.Filters.H5Filter.Register(new LzfFilter());

    public Hdf5Reader(InputFile input, ReadRequest request)
    {
        (_input, _library) = (input, new(input, "HDF5"));
        _file = _library.Run(() => H5File.Open(new BufferedStream(input.Open())));
        var sets = _library.Run(() => Named(request.Options.ArrayName) ?? [.. DataSetsIn(_file, "", 0)]);
        ReportOutsideLinks(request.Options.ArrayName, sets.Length);
        string[] names = [.. sets.Select(set => set.Path)];
        int chosen = ArrayChoice.PickMatrix(input, request, names, [.. sets.Select(set => set.Shape)]);
        Schema = ArrayChoice.Remember(Schema, names[chosen], names);
        (_, _data, _shape, StoredType) = sets[chosen];
        (Rows, Columns) = ArrayShape.AsMatrix(input, _shape);
        if (_library.Run(() => _data.Layout.Class) == H5DataLayoutClass.VirtualStorage)
        {
            // The library gives the fill value for a source that it does not find, and does not say so.
            throw input.Unsupported($"{Excerpt.Of(sets[chosen].Path)} is a virtual data set, which is not read. "
                + $"Name the files that hold its values, or save a plain copy of it.");
        }

        _panelRows = _library.Run(PanelRows);
        if (_library.Run(MightBeMisread))
        {
            throw input.Unsupported($"the rows of {Excerpt.Of(sets[chosen].Path)} were left room to grow longer, which is not read. "
                + $"Save the data set without a maxshape, or with one that is larger only in its first axis.");
        }
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run) => StoredType switch
    {
        "float16" => ReadAs<Half, T>(blockRows),
        "float32" => ReadAs<float, T>(blockRows),
        "float64" => ReadAs<double, T>(blockRows),
        "int8" => ReadAs<sbyte, T>(blockRows),
        "int16" => ReadAs<short, T>(blockRows),
        "int32" => ReadAs<int, T>(blockRows),
        "int64" => ReadAs<long, T>(blockRows),
        "uint16" => ReadAs<ushort, T>(blockRows),
        "uint32" => ReadAs<uint, T>(blockRows),
        "uint64" => ReadAs<ulong, T>(blockRows),
        _ => ReadAs<byte, T>(blockRows),
    };

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }

    private static string? NumbersOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint when type.Size is 2 or 4 or 8 => new NumberType('f', type.Size).Name,
        H5DataTypeClass.FixedPoint when type.Size is 1 or 2 or 4 or 8 =>
            new NumberType(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size).Name,

        // This is how h5py stores NumPy's bool.
        H5DataTypeClass.Enumerated when type.Size == 1 && type.Enumeration.GetMembers<sbyte>() is { Count: 2 } members
            && members.ContainsKey("FALSE") && members.ContainsKey("TRUE") => "bool",
        _ => null,
    };

    private static DataSet? AsDataSet(IH5Object item, string path) =>
        item is NativeDataset data && NumbersOf(data.Type) is { } type
            ? new(path, data, Array.ConvertAll(data.Space.Dimensions, length => checked((long)length)), type)
            : null;

    // Going straight to the path spares a walk through a large file.
    private DataSet[]? Named(string? path) =>
        path is not null && _file.LinkExists(path) && AsDataSet(_file.Get(path), path) is { } set ? [set] : null;

    private IEnumerable<DataSet> DataSetsIn(IH5Group group, string prefix, int depth)
    {
        foreach (var child in group.Children())
        {
            if (++_objectsSeen > MaxObjects || depth > MaxDepth)
            {
                throw _input.PastLimit($"its groups are too many or too deep to search. Give the data set's path with {Setting.Array}.");
            }

            if (child is IH5UnresolvedLink)
            {
                _outsideLinks.Add(prefix + child.Name);
            }

            var found = child is IH5Group inner ? DataSetsIn(inner, $"{prefix}{child.Name}/", depth + 1)
                : AsDataSet(child, prefix + child.Name) is { } set ? [set]
                : [];
            foreach (var each in found)
            {
                yield return each;
            }
        }
    }

    // What a link leads to may be the array that was meant, so another must not be taken in silence.
    private void ReportOutsideLinks(string? asked, int arrays)
    {
        foreach (string link in _outsideLinks)
        {
            if (asked is null ? arrays == 0 : $"{asked.Trim('/')}/".StartsWith(link + "/", StringComparison.Ordinal))
            {
                throw _input.Unsupported(
                    $"{Excerpt.Of(link)} is an external link or a broken one, which is not followed. Name the file that holds the values.");
            }
        }

        if (asked is null && _outsideLinks.Count > 0)
        {
            _input.Notes.LeaveOut($"external or broken links: {English.Some(_outsideLinks, ArrayChoice.MaxShown)}");
        }
    }

    // With libver="latest", HDF5 numbers chunks by the largest shape, unless two axes are unlimited. The library goes by the
    // present shape and returns wrong values, and it does not tell which layout a data set has.
    private bool MightBeMisread() => _data.Layout.Class == H5DataLayoutClass.Chunked
        && !_data.Space.MaxDimensions.AsSpan(1).SequenceEqual(_data.Space.Dimensions.AsSpan(1))
        && _data.Space.MaxDimensions.Count(ulong.MaxValue) < 2;

    private int PanelRows()
    {
        int rows = RowSource.BlockRowsFor(Columns);
        if (_data.Layout.Class != H5DataLayoutClass.Chunked || _shape.Length == 1)
        {
            return rows;
        }

        long chunkRows = (long)_data.Layout.Chunks[0];
        return (int)Math.Clamp(Integers.RoundUp(rows, chunkRows), 1, Math.Max(1, MaxPanelValues / Columns));
    }

    private IEnumerable<RowBlock<T>> ReadAs<TStored, T>(int blockRows)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var buffer = new BlockBuffer<T>();
        var stored = new TStored[Math.Min(_panelRows, Rows!.Value) * Columns];
        for (long first = 0; first < Rows; first += _panelRows)
        {
            int rows = (int)Math.Min(_panelRows, Rows.Value - first);
            _library.Run(() => ReadPanel(first, rows, stored));
            for (int done = 0, count; done < rows; done += count)
            {
                count = Math.Min(blockRows, rows - done);
                var block = buffer.Dense(count, Columns);
                TensorPrimitives.ConvertTruncating<TStored, T>(stored.AsSpan(done * Columns, count * Columns), block.Values.Span);
                yield return new(block);
            }
        }
    }

    private bool ReadPanel<TStored>(long firstRow, int rows, TStored[] values)
        where TStored : unmanaged
    {
        ulong[] starts = new ulong[_shape.Length];
        ulong[] lengths = Array.ConvertAll(_shape, length => (ulong)length);
        if (_shape.Length > 1)
        {
            (starts[0], lengths[0]) = ((ulong)firstRow, (ulong)rows);
        }

        LzfFilter.Expect(_data);
        _data.Read(values.AsSpan(0, rows * Columns), new HyperslabSelection(_shape.Length, starts, lengths), memoryDims: lengths);
        return true;
    }

    private sealed record DataSet(string Path, NativeDataset Data, long[] Shape, string StoredType);
}
