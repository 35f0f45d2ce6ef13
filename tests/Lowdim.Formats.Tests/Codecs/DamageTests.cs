using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Lowdim.Formats.Tests;

/// <summary>Whatever is done to a file, reading it gives a <see cref="LowdimException"/>, or rows within what its bytes can hold.</summary>
public sealed class DamageTests : FormatTest
{
    private const int Mutations = 600;

    // A changed digit can make a valid sparse file with billions of empty rows.
    private const int MaxBlocks = 20;

    // A pipe does not tell its length, so a damaged header can ask for a block of two rows at the limit of columns.
    private const long MaxAllocatedBytes = (2L * Limits.DenseColumns * sizeof(float)) + (16 << 20);

    // Genotypes have four in a byte, and the packed fixtures a few more.
    private const int MaxValuesPerByte = 8;

    [Theory]
    [InlineData("a.npy")]
    [InlineData("fortran.npy")]
    [InlineData("a.idx")]
    [InlineData("a.fvecs")]
    [InlineData("dense.npz")]
    [InlineData("csr.npz")]
    [InlineData("coo.npz")]
    [InlineData("a.svm")]
    [InlineData("array.mtx")]
    [InlineData("coordinate.mtx")]
    [InlineData("a.jsonl")]
    [InlineData("reply.json")]
    [InlineData("a.safetensors")]
    [InlineData("a.fbin")]
    [InlineData("a.w2v")]
    [InlineData("a.vec")]
    [InlineData("a.vcf")]
    [InlineData("a.bed")]
    [InlineData("a.bim")]
    [InlineData("a.fam")]
    public void AMutatedFileGivesRowsOrAnError(string name)
    {
        var random = new Random(1);
        byte[] clean = Sample(name);
        Assert.True(IsRead(name, clean, asPipe: false));
        Assert.All(Enumerable.Range(0, Mutations), trial => IsRead(name, Mutate(clean, random), asPipe: trial % 4 == 0));
    }

    [Theory]
    [InlineData("lists.arrow")]
    [InlineData("columns.arrows")]
    public void AHugeLengthAnywhereInArrowGivesRowsOrAnError(string name)
    {
        byte[] clean = File.ReadAllBytes(RecordTests.Fixture(name));
        Assert.All(Enumerable.Range(0, clean.Length / 4), word =>
            IsRead(name, [.. clean[..((4 * word) + 3)], 0x01, .. clean[((4 * word) + 4)..]], asPipe: false));
    }

    [Theory]
    [InlineData("pages-snappy-dictionary.parquet")]
    [InlineData("pages-gzip-version2.parquet")]
    [InlineData("spark-vectors.parquet")]
    public void MutatedParquetPagesGiveRowsOrAnError(string name)
    {
        var random = new Random(1);
        byte[] clean = File.ReadAllBytes(RecordTests.Fixture(name));
        int footer = clean.Length - 8 - BitConverter.ToInt32(clean.AsSpan(^8));
        Assert.All(Enumerable.Range(0, Mutations), _ =>
            IsRead(name, [.. Mutate(clean[..footer], random), .. clean[footer..]], asPipe: false));
    }

    [Theory]
    [InlineData("csr.npz")]
    [InlineData("csc.npz")]
    [InlineData("coo.npz")]
    public void SparseArraysThatWereWrongBeforeTheyWereZippedGiveRowsOrAnError(string name)
    {
        var random = new Random(1);
        byte[] Sometimes(byte[] array) => random.Next(4) == 0 ? [.. array[..^8], .. Mutate(array[^8..], random)] : array;
        Assert.All(Enumerable.Range(0, Mutations), _ => IsRead(name, SparseNpz(name[..3], Sometimes), asPipe: false));
    }

    [Theory]
    [InlineData("a.npy")]
    [InlineData("a.npy.gz")]
    [InlineData("fortran.npy")]
    [InlineData("a.idx")]
    [InlineData("dense.npz")]
    [InlineData("csr.npz")]
    [InlineData("a.bed")]
    [InlineData("reply.json")]
    [InlineData("a.safetensors")]
    [InlineData("a.fbin")]
    [InlineData("a.w2v")]
    [InlineData("a.parquet")]
    [InlineData("a.arrow")]
    [InlineData("a.arrows")]
    public void EveryTruncationOfAFileThatStatesItsSizeIsRefused(string name)
    {
        byte[] clean = Sample(name);
        Assert.True(IsRead(name, clean, asPipe: true));
        Assert.DoesNotContain(
            Enumerable.Range(0, clean.Length), length => IsRead(name, clean[..length], asPipe: length % 2 == 0));
    }

    [Theory]
    [InlineData("dense.npz")]
    [InlineData("csr.npz")]
    public void AChangedValueInAZipIsCaughtByItsChecksum(string name)
    {
        byte[] bytes = Sample(name);
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(2.5f))] ^= 1;
        Assert.Contains("checksum", ErrorOf(() => DataFile.Open(Folder.Write(name, bytes))));
    }

    private static byte[] Mutate(byte[] clean, Random random)
    {
        var telling = "0123456789-+.e:,/| \t\r\n#%\"[]{}()'\\\0"u8;
        List<byte> bytes = [.. clean];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            byte value = random.Next(2) == 0 ? telling[random.Next(telling.Length)] : (byte)random.Next(256);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveAt(at);
                    break;
                case 2:
                    bytes.InsertRange(at, Enumerable.Repeat(value, random.Next(1, 20)));
                    break;
                default:
                    bytes[at] = value;
                    break;
            }
        }

        return [.. bytes];
    }

    private static byte[] Npy<T>(T[] values, params long[] shape)
        where T : unmanaged
    {
        var header = new NpyHeader(NpyHeader.TypeOf<T>(), shape.Length == 0 ? [values.Length] : shape);
        return [.. header.ToBytes(), .. MemoryMarshal.AsBytes(values.AsSpan())];
    }

    private static byte[] Zip(params (string Name, byte[] Bytes)[] arrays)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var array in arrays)
            {
                var entry = zip.CreateEntry(array.Name + ".npy", CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTime(2000, 1, 1);
                using var content = entry.Open();
                content.Write(array.Bytes);
            }
        }

        return bytes.ToArray();
    }

    private static byte[] SparseNpz(string layout, Func<byte[], byte[]> change) => Zip(
        ("format", [.. new NpyHeader("|S3", []).ToBytes(), .. Encoding.ASCII.GetBytes(layout)]),
        ("shape", change(Npy([2, 2]))),
        ("data", change(Npy([1f, 2.5f, 3]))),
        (layout == "coo" ? "col" : "indices", change(Npy([0, 1, 1]))),
        layout == "coo" ? ("row", change(Npy([0, 0, 1]))) : ("indptr", change(Npy([0, 2, 3]))));

    private static string? TextSample(string name) => name switch
    {
        "a.svm" => "# note\n1 qid:1 1:0.5 30:2e1\n-1\n1,2 2:1 # more\n",
        "array.mtx" => "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n",
        "coordinate.mtx" => "%%MatrixMarket matrix coordinate real skew-symmetric\n%\n30 30 2\n2 1 0.5\n30 4 -1\n",
        "a.jsonl" => "{\"id\": \"\\u00e9\", \"v\": [1, 2.5], \"o\": {\"a\": [1]}}\n{\"v\": [null, 4], \"id\": 2}\n",
        "reply.json" => """{"id":"r","data":[{"index":1,"v":"AACAPwAAIEA=","id":"a"},{"index":0,"v":[3,NaN],"id":"\u00e9"}]}""",
        "a.vec" => "3 2\na 1 2.5\nb c 3 4\nd 5 6\n",
        "a.vcf" => GenotypeTests.Vcf("1 10 rs1 A G . . . GT 0|0 0/1 1|1", "1 20 . T C,G . . . GT:DP ./.:3 2/0:7 1"),
        "a.bim" => "1 s1 0 1 G A\n1 . 0 2 C T\n",
        "a.fam" => "f a 0 0 1 -9\nf b 0 0 1 -9\n",
        _ => null,
    };

    private byte[] Sample(string name)
    {
        float[] values = [1, 2.5f, 3, 4, 5, 6];
        Folder.Write("a.bed", [0x6C, 0x1B, 1, 0x0C, 0x09]);
        Folder.Write("a.bim", TextSample("a.bim")!);
        Folder.Write("a.fam", TextSample("a.fam")!);
        return name switch
        {
            _ when TextSample(name) is { } text => Encoding.UTF8.GetBytes(text),
            "fortran.npy" => [.. new NpyHeader(">i2", [2, 3, 2], FortranOrder: true).ToBytes(), .. new byte[24]],
            "a.idx" => [0, 0, 8, 2, 0, 0, 0, 2, 0, 0, 0, 3, 1, 2, 3, 4, 5, 6],
            "a.safetensors" => TensorFileTests.Safetensors(new byte[12], "BF16"),
            "a.w2v" => TensorFileTests.WordVectors(lineEnd: ""),
            "a.bed" => File.ReadAllBytes(Folder[name]),
            "dense.npz" => Zip(("x", Npy(values, 2, 3)), ("y", Npy([1, 2]))),
            "csr.npz" or "coo.npz" => SparseNpz(name[..3], array => array),
            _ => File.ReadAllBytes(Write<float>(name, new(new DenseMatrix<float>(2, 3, values)))),
        };
    }

    /// <summary>Whether the bytes are read. It fails the test unless they are read within bounds, or refused in one line.</summary>
    private bool IsRead(string name, byte[] bytes, bool asPipe)
    {
        string path = Folder.Write(name, bytes);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            using var file = name is "a.bim" or "a.fam" ? DataFile.Open(Folder["a.bed"])
                : asPipe ? DataFile.Open(new MemoryStream(bytes), path)
                : DataFile.Open(path);
            var (rows, values, blocks) = (0L, 0L, 0);
            foreach (var block in file.Read<float>(2, new() { Threads = 1 }).Take(MaxBlocks))
            {
                Assert.Equal((file.Columns, file.IsSparse), (block.Columns, block.Values is SparseMatrix<float>));
                Assert.InRange(block.Rows, 1, 2);
                Assert.Equal(file.IdName is null ? null : block.Rows, block.Ids?.Count);
                Assert.Equal(file.LabelName is null ? null : block.Rows, block.Labels?.Count);
                (rows, values, blocks) = (rows + block.Rows, values + block.Values.Stored().Length, blocks + 1);
            }

            Assert.True(blocks == MaxBlocks || rows == file.Rows, $"{rows} of {file.Rows} rows were read.");
            Assert.InRange(values, 0, MaxValuesPerByte * (long)bytes.Length);
            return true;
        }
        catch (LowdimException error)
        {
            Assert.StartsWith(Folder.Root, error.Message);
            Assert.DoesNotContain('\n', error.Message);
            return false;
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, MaxAllocatedBytes);
        }
    }
}
