using System.Runtime.InteropServices;
using System.Text;

namespace Lowdim.Formats.Tests;

/// <summary>Binary files of vectors, put together here byte by byte as their specifications say.</summary>
public sealed class TensorFileTests : FormatTest
{
    private static readonly float[] Values = [1, 2.5f, -3, 0.5f, 96, 0];
    private static readonly double[][] Rows = [[1, 2.5, -3], [0.5, 96, 0]];

    [Theory]
    [InlineData("F32")]
    [InlineData("F16")]
    [InlineData("BF16")]
    [InlineData("F64")]
    public void ATensorIsReadFromAmongOthers(string type)
    {
        byte[] tensor = type switch
        {
            "F32" => BytesOf(Values),
            "F16" => BytesOf(Array.ConvertAll(Values, x => (Half)x)),
            "F64" => BytesOf(Array.ConvertAll(Values, x => (double)x)),
            _ => [.. BytesOf(Values).Where((_, at) => at % 4 >= 2)],
        };
        byte[] bytes = Safetensors(tensor, type);
        AssertSameRows(Rows, RowsOf(Folder.Write("a.safetensors", bytes)));
        using var piped = DataFile.Open(new MemoryStream(bytes), "pipe");
        AssertSameRows(Rows, RowsOf<float>(piped));
        AssertSameRows([[7, 8]], RowsOf(Folder["a.safetensors"], new() { ArrayName = "after" }));
    }

    [Fact]
    public void ATensorOfAnUnknownTypeOrAWrongSizeIsRefused()
    {
        Assert.Contains(
            "F8_E4M3 of x is not read", ErrorOf(() => DataFile.Open(Folder.Write("a.safetensors", Safetensors(new byte[6], "F8_E4M3")))));
        Assert.Contains("cut short", ErrorOf(() => DataFile.Open(Folder.Write("a.safetensors", Safetensors(new byte[12], "F32")))));
    }

    [Theory]
    [InlineData("a.fbin")]
    [InlineData("a.f16bin")]
    [InlineData("a.u8bin")]
    [InlineData("a.i8bin")]
    [InlineData("a.ibin")]
    public void TheBillionRowFormatsAreReadAndWritten(string name)
    {
        int[] whole = [1, 2, name == "a.u8bin" ? 255 : -3, 4, 5, 127];
        byte[] bytes = [2, 0, 0, 0, 3, 0, 0, 0, .. name switch
        {
            "a.fbin" => BytesOf(Array.ConvertAll(whole, x => (float)x)),
            "a.f16bin" => BytesOf(Array.ConvertAll(whole, x => (Half)x)),
            "a.ibin" => BytesOf(whole),
            _ => Array.ConvertAll(whole, x => (byte)x),
        }];
        var matrix = new DenseMatrix<double>(2, 3, Array.ConvertAll(whole, x => (double)x));
        AssertSameRows(matrix.ToRows(), RowsOf(Folder.Write(name, bytes)));
        Assert.Equal(bytes, File.ReadAllBytes(Write<double>(name, new(matrix), blockRows: 1, rowsKnown: false)));
    }

    [Theory]
    [InlineData("a.u8bin", 256)]
    [InlineData("a.i8bin", 0.5)]
    [InlineData("a.ibin", double.NaN)]
    [InlineData("a.ibin", 2147483648)]
    [InlineData("a.f16bin", 1e5)]
    public void AValueThatDoesNotFitIsRefusedAndLeavesNoFile(string name, double value)
    {
        var error = Assert.Throws<LowdimException>(() => Write<float>(name, new(new DenseMatrix<float>(1, 2, new[] { 1, (float)value }))));
        Assert.Contains("row 1, column 2", error.Message);
        Assert.Empty(Folder.FileNames);
    }

    [Fact]
    public void TrueNeighboursAreReadWithoutTheirDistances()
    {
        using var file = DataFile.Open(Folder.Write("a.ibin", [.. BytesOf([1, 2, 7, 9]), .. BytesOf([0.5f, 1])]));
        AssertSameRows([[7, 9]], RowsOf<double>(file));
        Assert.Contains("distances", Assert.Single(file.LeftOut));
    }

    [Theory]
    [InlineData("a.bin", "\n")]
    [InlineData("a.w2v", "")]
    public void BinaryWordVectorsHaveTheirWordsAsIds(string name, string lineEnd)
    {
        using var file = DataFile.Open(Folder.Write(name, WordVectors(lineEnd)));
        AssertSameRows(Rows, RowsOf<float>(file));
        Assert.Equal(["</s>", "größe"], file.ReadAll<float>().Ids);
    }

    [Fact]
    public void BinaryWordVectorsAreToldFromTextWhateverTheirValues()
    {
        foreach (int columns in (int[])[8, 50, 300])
        {
            var rows = Samples.Dense<float>(200, columns);
            Assert.All(Enumerable.Range(0, rows.Rows), row => Assert.True(
                BinaryWordVectorReader.Starts([.. Encoding.ASCII.GetBytes($"1 {columns}\nword "), .. BytesOf(rows.Row(row).ToArray())])));
        }

        Assert.False(BinaryWordVectorReader.Starts([.. "2 3\na 1 2 3\ngr"u8, 0xF6, 0xDF, .. "e 4 5 6\n"u8]));
    }

    [Fact]
    public void LzfChunksAreUnpackedAndThoseThatWouldNotShrinkAreTakenAsTheyAre()
    {
        Python.Run(Folder, "numpy, h5py", """
            noise = numpy.random.default_rng(1).integers(-2**15, 2**15, (1000, 6))
            x = numpy.vstack([numpy.arange(6000).reshape(-1, 6) % 50, noise]).astype('int16')
            numpy.save('x.npy', x)
            with h5py.File('x.h5', 'w') as file:
                for name, filters in dict(plain={}, shuffled=dict(shuffle=True), summed=dict(shuffle=True, fletcher32=True)).items():
                    data = file.create_dataset(name, data=x, compression='lzf', chunks=(300, 6), **filters)
                    assert data.id.get_chunk_info(0).filter_mask == 0 and data.id.get_chunk_info(5).filter_mask != 0
            """);
        Assert.All(["plain", "shuffled", "summed"], name =>
            AssertSameRows(RowsOf(Folder["x.npy"]), RowsOf(Folder["x.h5"], new() { ArrayName = name })));
    }

    [Fact]
    public void ChunksNarrowerThanARowKeepTheirValuesUnderEveryFilter()
    {
        Python.Run(Folder, "numpy, h5py, itertools", """
            noise = numpy.random.default_rng(1).uniform(0, 250, (20, 50))
            for kind in 'u1', 'f2', 'f4', 'f8':
                x = numpy.vstack([noise, numpy.ones((20, 50))]).astype(kind)
                numpy.save(f'{kind}.npy', x)
                with h5py.File(f'{kind}.h5', 'w') as file:
                    for i, (chunks, packing, shuffle, summed) in enumerate(
                            itertools.product([(2, 2), (16, 7)], [None, 'lzf', 'gzip'], [False, True], [False, True])):
                        file.create_dataset(str(i), data=x, chunks=chunks, compression=packing, shuffle=shuffle, fletcher32=summed)
            """);
        foreach (string kind in (string[])["u1", "f2", "f4", "f8"])
        {
            Assert.All(Enumerable.Range(0, 24), set =>
                AssertSameRows(RowsOf(Folder[$"{kind}.npy"]), RowsOf(Folder[$"{kind}.h5"], new() { ArrayName = $"{set}" })));
        }
    }

    internal static byte[] Safetensors(byte[] tensor, string type)
    {
        int end = 2 + tensor.Length;
        byte[] header = Encoding.UTF8.GetBytes($$$"""
            {"x":{"dtype":"{{{type}}}","shape":[2,3],"data_offsets":[2,{{{end}}}]},"__metadata__":{"format":"pt"},
            "before":{"dtype":"U8","shape":[2],"data_offsets":[0,2]},
            "after":{"dtype":"I8","shape":[2],"data_offsets":[{{{end}}},{{{end + 2}}}]}}
            """ + "  ");
        return [.. BitConverter.GetBytes((long)header.Length), .. header, 5, 6, .. tensor, 7, 8];
    }

    internal static byte[] WordVectors(string lineEnd) =>
    [
        .. "2 3\n</s> "u8, .. BytesOf(Values[..3]), .. Encoding.UTF8.GetBytes($"{lineEnd}größe "),
        .. BytesOf(Values[3..]), .. Encoding.UTF8.GetBytes(lineEnd),
    ];

    private static byte[] BytesOf<T>(T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
