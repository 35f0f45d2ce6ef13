using System.Text;

namespace Lowdim.Formats.Tests;

public sealed class NpyTests : FormatTest
{
    [Fact]
    public void EveryTypeOrderAndVersionThatNumPyWritesIsRead()
    {
        string[] names = Python.Run(Folder, "numpy", """
            import itertools
            counts = numpy.arange(7 * 5 * 9).reshape(7, 5, 9) % 101
            for i, (code, end, order) in enumerate(itertools.product('b1 u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8'.split(), '<>', 'CF')):
                a = {'b': counts % 2, 'u': counts + 150, 'i': counts - 50, 'f': (counts - 50) / 4}[code[0]]
                with open(f'{code}-{i}.npy', 'wb') as file:
                    numpy.lib.format.write_array(file, a.astype(end + code, order=order), version=(1 + i % 3, 0))
                print(file.name)
            if numpy.finfo('g').nmant == 63:
                numpy.save('f16.npy', ((counts - 50) / 4).astype('g'))
                print('f16.npy')
            """).Split('\n');
        Assert.InRange(names.Length, 48, 49);
        foreach (string name in names)
        {
            double ValueOf(int count) =>
                name[0] switch { 'b' => count % 2, 'u' => count + 150, 'i' => count - 50, _ => (count - 50) / 4.0 };
            double[][] expected = [.. Enumerable.Range(0, 7 * 45).Select(i => ValueOf(i % 101)).Chunk(45)];
            using var file = DataFile.Open(Folder[name]);
            using var pipe = DataFile.Open(new MemoryStream(File.ReadAllBytes(Folder[name])), "pipe");
            AssertSameRows(expected, RowsOf<double>(file));
            AssertSameRows(expected, RowsOf<float>(file));
            AssertSameRows(expected, RowsOf<float>(pipe));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnArrayOfManySlicesAndPanelsIsReadInOrder(bool fortran)
    {
        const int Rows = 20_001;
        const int Columns = 37;
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Header($"{{'descr': '<f4', 'fortran_order': {fortran}, 'shape': ({Rows}, {Columns})}}"));
        for (int i = 0; i < Rows * Columns; i++)
        {
            writer.Write((float)(fortran ? (i % Rows * Columns) + (i / Rows) : i));
        }

        using var file = DataFile.Open(Folder.Write("a.npy", bytes.ToArray()));
        double[][] expected = [.. Enumerable.Range(0, Rows * Columns).Select(i => (double)i).Chunk(Columns)];
        AssertSameRows(expected, RowsOf<float>(file, 15_000));
        AssertSameRows(expected, RowsOf<double>(file, 15_000));
    }

    [Theory]
    [InlineData("'|O'", "(2, 1)", "pickled")]
    [InlineData("'<c8'", "(2, 1)", "complex")]
    [InlineData("'<U2'", "(2, 1)", "not a real number")]
    [InlineData("[('a', '<f8')]", "(2,)", "named fields")]
    [InlineData("'<f8'", "(4000000000000, 1000)", "ends after 2 of them")]
    [InlineData("'<f8'", "(4611686018427387904, 4611686018427387904)", "cut short")]
    [InlineData("'<f8'", "(1, 1)", "more bytes follow")]
    [InlineData("'<f16'", "()", "single value")]
    [InlineData("'<f8'", "(-2, 1)", "damaged")]
    public void AWrongHeaderIsRefusedOnOpening(string type, string shape, string expected)
    {
        byte[] header = Header($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}");
        string path = Folder.Write("a.npy", [.. header, .. new byte[16]]);
        Assert.Contains(expected, Assert.Throws<LowdimException>(() => DataFile.Open(path)).Message);
    }

    [Fact]
    public void TheLongDoubleOfArmIsNotTakenForZero()
    {
        byte[] one = [.. new byte[14], 0xFF, 0x3F];
        string path = Folder.Write("a.npy", [.. Header("{'descr': '<f16', 'fortran_order': False, 'shape': (1, 1)}"), .. one]);
        Assert.Contains("astype('float64')", ErrorOf(() => DataFile.Open(path)));
    }

    [Fact]
    public void IdxIsKnownByItsContentAndIsBigEndian()
    {
        byte[] shorts = [0, 0, 0x0B, 3, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 1, 0, 0xFF, 0xFE, 0, 3, 0, 4];
        AssertSameRows([[256, -2], [3, 4]], RowsOf(Folder.Write("images", shorts)));
        AssertSameRows([[7], [200]], RowsOf(Folder.Write("labels", [0, 0, 8, 1, 0, 0, 0, 2, 7, 200])));
    }

    [Fact]
    public void VecsRowsMustAgreeInLength()
    {
        AssertSameRows([[1, 255], [3, 4]], RowsOf(Folder.Write("a.bvecs", [2, 0, 0, 0, 1, 255, 2, 0, 0, 0, 3, 4])));
        string path = Folder.Write("b.bvecs", [2, 0, 0, 0, 1, 255, 1, 0, 0, 0, 3, 4]);
        Assert.Contains("row 2: it claims 1 values, but row 1 has 2", ErrorOf(() => DataFile.Open(path)));
    }

    private static byte[] Header(string text) =>
        [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)];
}
