using System.IO.Compression;

namespace Lowdim.Formats.Tests;

public class ArrowStreamTests : FormatTest
{
    [Theory]
    [InlineData("x.arrows", true)]
    [InlineData("x.ARROWS.gz", true)]
    [InlineData("x.arrow", false)]
    [InlineData("x.feather.gz", false)]
    public void TheExtensionPicksTheForm(string name, bool isStream)
    {
        string path = Write<float>(name, new(new DenseMatrix<float>(2, 2, new float[] { 1, 2, 3, 4 })));
        using var content = new MemoryStream();
        using (Stream file = name.EndsWith(".gz", StringComparison.Ordinal)
            ? new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
            : File.OpenRead(path))
        {
            file.CopyTo(content);
        }

        // Each message of a stream starts with four bytes of ones, and an empty one ends it.
        byte[] bytes = content.ToArray(), end = [255, 255, 255, 255, 0, 0, 0, 0], magic = [.. "ARROW1"u8];
        Assert.Equal(isStream ? end[..4] : magic[..4], bytes[..4]);
        Assert.Equal(isStream ? end : magic, bytes[^(isStream ? end : magic).Length..]);
        AssertSameRows([[1, 2], [3, 4]], RowsOf(path));
    }
}
