using System.Numerics;

namespace Lowdim.Formats.Tests;

/// <summary>Published files, against the shapes that their sources give and the values that other readers find.</summary>
public sealed class RealFileTests : FormatTest
{
    private static readonly (string Path, string Reader, int Rows, int Columns)[] Matrices =
    [
        ("adult/a9a.gz", "svmlight", 32561, 123),
        ("adult/a9a.t.gz", "svmlight", 16281, 122),
        ("formats/heart_scale", "svmlight", 270, 13),
        ("formats/svmlight_classification.txt", "svmlight", 6, 21),
        ("formats/svmlight_multilabel.txt", "svmlight", 4, 20),
        ("formats/csc_py3.npz", "sparse", 1, 1),
        ("formats/win64python2.npy", "npy", 1, 2),
        ("embeddings/arxiv_embeddings.npy", "npy", 2000, 384),
        ("sift/siftsmall_query.fvecs", "vecs", 100, 128),
        ("sift/siftsmall_groundtruth.ivecs", "vecs", 100, 100),
        ("matrix-market/west0067.mtx", "mtx", 67, 67),
        ("matrix-market/lp_afiro.mtx", "mtx", 27, 51),
        ("matrix-market/cryg2500.mtx", "mtx", 2500, 2500),
        ("matrix-market/LFAT5.mtx", "mtx", 14, 14),
        ("matrix-market/karate.mtx", "mtx", 34, 34),
        ("matrix-market/jagmesh7.mtx", "mtx", 1138, 1138),
        ("matrix-market/e05r0100.mtx.gz", "mtx", 236, 236),
        ("matrix-market/e05r0100_rhs1.mtx.gz", "mtx", 236, 1),
    ];

    [Fact]
    public void MatricesHaveTheirPublishedShapes()
    {
        foreach (var file in Matrices)
        {
            Assert.Equal((file.Path, (file.Rows, file.Columns)), (file.Path, ShapeOf(RealData.Find(file.Path))));
        }
    }

    [Fact]
    public void MatricesEqualThoseOfNumPyAndSciPy()
    {
        File.WriteAllLines(
            Folder["files"], Matrices.Select(file => $"{file.Reader} {Path.GetFullPath(RealData.Find(file.Path))}"));
        Python.Run(Folder, "numpy, scipy.io, scipy.sparse, sklearn.datasets", """
            def vecs(path):
                words = numpy.fromfile(path, '<i4')
                return words.reshape(-1, words[0] + 1).view('<' + path[-5] + '4')[:, 1:]
            readers = dict(npy=numpy.load, sparse=scipy.sparse.load_npz, mtx=scipy.io.mmread, vecs=vecs,
                           svmlight=lambda path: sklearn.datasets.load_svmlight_file(path, multilabel=True)[0])
            for i, line in enumerate(open('files')):
                reader, path = line.strip().split(' ', 1)
                a = readers[reader](path)
                numpy.save(f'{i}.npy', (a.toarray() if scipy.sparse.issparse(a) else a).astype('f8'))
            """);
        Assert.All(Matrices, (file, i) => AssertSameValues<double>(Folder[$"{i}.npy"], RealData.Find(file.Path)));
    }

    [Fact]
    public void AdultHasItsLabelsAndTakesAWidth()
    {
        using var test = DataFile.Open(RealData.Find("adult/a9a.t.gz"), new() { Width = 123 });
        Assert.Equal((123, 3846), (test.Columns, test.ReadAll<float>().Labels!.Count(label => label == "+1")));
    }

    [Fact]
    public void OneOfSeveralArraysMustBeChosen()
    {
        string path = RealData.Find("formats/carex_18_data.npz");
        Assert.Contains("--array", ErrorOf(() => DataFile.Open(path)));
        Python.Run(Folder, "numpy", $"for name, a in numpy.load(r'{path}').items(): numpy.save(name, a.astype('f8', order='C'))");
        Assert.All("ABQR", name => AssertSameRows(RowsOf(Folder[$"{name}.npy"]), RowsOf(path, new() { ArrayName = $"{name}" })));
    }

    [Theory]
    [InlineData("embeddings/neuro_terms.parquet", 295, 384)]
    [InlineData("formats/byte_stream_split.zstd.parquet", 300, 2)]
    [InlineData("formats/alltypes_plain.parquet", 8, 7)] // Of 11: the id, two of text and a time are no features.
    [InlineData("hgdp/H938_Euro.LDprune.bed", 156, 66147)]
    [InlineData("hapmap3/HM3_thinned_autosomal_overlap.bed", 957, 14079)]
    [InlineData("1000genomes/seldin.aisnp.1kg.vcf.gz", 2504, 127)]
    [InlineData("1000genomes/example.vcf.gz", 2504, 4296)]
    public void OtherFilesHaveTheirPublishedShapes(string path, int rows, int columns) =>
        Assert.Equal((rows, columns), ShapeOf(RealData.Find(path)));

    [Fact]
    public void RowsWithoutAVectorAreMissing()
    {
        using var file = DataFile.Open(RealData.Find("embeddings/danish_newspapers.parquet"));
        var all = file.ReadAll<double>();
        var values = all.Values.ToDense();
        Assert.Equal((1393, 1024, 649), (values.Rows, values.Columns, all.Labels!.Count(label => label == "fiction")));
        Assert.Equal([170, 296, 627, 999], Enumerable.Range(0, values.Rows).Where(row => values.Row(row).Contains(double.NaN)));
    }

    [Fact]
    public void RaggedListsAreRefused()
    {
        string path = RealData.Find("formats/list_columns.parquet");
        Assert.Contains("row 2: the list int64_list has 2 values, but the first has 3. Pad", ErrorOf(() => DataFile.Open(path)));
    }

    [Fact]
    public void FashionMnistEqualsNumPysReading()
    {
        string path = RealData.FashionMnistImages;
        using var file = DataFile.Open(path);
        long checksum = 0;
        foreach (var block in file.Read<float>(1000))
        {
            var values = block.Values.ToDense().Values.Span;
            for (int i = 0; i < values.Length; i++)
            {
                checksum += (long)values[i] * (i % 784);
            }
        }

        string expected = Python.Run(Folder, "gzip, numpy", $"""
            a = numpy.frombuffer(gzip.open('{path}').read(), 'u1', offset=16).reshape(-1, 784)
            print(len(a), a.sum(axis=0, dtype='i8') @ numpy.arange(784))
            """);
        Assert.Equal(expected, $"{file.Rows} {checksum}");
    }

    [Theory]
    [InlineData("hgdp/H938_Euro.LDprune.bed")]
    [InlineData("hapmap3/HM3_thinned_autosomal_overlap.bed")]
    [InlineData("1000genomes/seldin.aisnp.1kg.vcf.gz")]
    [InlineData("1000genomes/example.vcf.gz")]
    public void GenotypesEqualThoseOfPlink(string name)
    {
        // PLINK 2 exports the count of the reference allele, which is the other one.
        string path = Path.GetFullPath(RealData.Find(name));
        Assert.SkipUnless(File.Exists("/usr/bin/plink2"), "plink2 is not installed.");
        string ids = Python.Run(Folder, "gzip, numpy, re, subprocess", $"""
            path = r'{path}'
            source = ['--bfile', path[:-4]] if path.endswith('.bed') else ['--vcf', 'one.vcf']
            if source[0] == '--vcf':  # PLINK refuses chromosomes that are out of order.
                with open('one.vcf', 'wb') as vcf:
                    vcf.writelines(re.sub(rb'^\d+', b'1', line) for line in gzip.open(path))
            subprocess.run(['/usr/bin/plink2', *source, '--export', 'A', '--memory', '700'], check=True, capture_output=True)
            rows = [line.split('\t', 6) for line in list(open('plink2.raw'))[1:]]
            letters = [numpy.frombuffer(row[6].replace('NA', '9').encode(), 'u1')[::2] for row in rows]
            counts = numpy.array(letters, 'f4') - ord('0')
            numpy.save('expected.npy', numpy.where(counts == 9, numpy.float32('nan'), 2 - counts))
            print(*(row[1] for row in rows))
            """);
        Assert.Equal(ids.Split(' '), AssertSameValues<float>(Folder["expected.npy"], path).Ids);
    }

    private static RowBlock<T> AssertSameValues<T>(string expectedPath, string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var expected = DataFile.Open(expectedPath);
        using var file = DataFile.Open(path);
        var all = file.ReadAll<T>();
        Assert.Equal(expected.Columns, file.Columns);
        Assert.True(expected.ReadAll<T>().Values.ToDense().Values.Span.SequenceEqual(all.Values.ToDense().Values.Span), path);
        return all;
    }

    private static (int Rows, int Columns) ShapeOf(string path)
    {
        using var file = DataFile.Open(path);
        return (file.Read<float>(file.BlockRows).Sum(block => block.Values.Rows), file.Columns);
    }
}
