namespace Lowdim.Formats.Tests;

/// <summary>Files that NumPy, SciPy and h5py write, and their reading of Lowdim's.</summary>
public sealed class PythonPeerTests : FormatTest
{
    [Fact]
    public void EveryLayoutOfNpzAndMatrixMarketIsRead()
    {
        Python.Run(Folder, "numpy, scipy.io, scipy.sparse", """
            a = scipy.sparse.random(300, 200, 0.2, random_state=1, dtype='f4')
            a.data[:] = numpy.round(a.data * 64) / 8
            numpy.save('expected.npy', a.toarray())
            for layout in 'csr', 'csc', 'coo':
                scipy.sparse.save_npz(layout, a.asformat(layout), compressed=layout != 'csc')
            messy = a.tocsr()
            messy = scipy.sparse.csr_matrix((messy.data.repeat(2) / 2, messy.indices.repeat(2), 2 * messy.indptr), a.shape)
            scipy.sparse.save_npz('repeats', messy)
            numpy.savez('dense', y=numpy.arange(300), names=numpy.array(['a']), X=a.toarray())
            numpy.savez_compressed('fortran', numpy.asfortranarray(a.toarray(), '>f8'))
            scipy.io.mmwrite('sparse', a)
            scipy.io.mmwrite('dense', a.toarray())
            scipy.sparse.save_npz('blocks', a.tobsr())
            """);
        double[][] expected = RowsOf(Folder["expected.npy"]);
        foreach (string name in "csr.npz csc.npz coo.npz repeats.npz dense.npz fortran.npz sparse.mtx dense.mtx".Split(' '))
        {
            AssertSameRows(expected, RowsOf(Folder[name]));
            using var pipe = DataFile.Open(new MemoryStream(File.ReadAllBytes(Folder[name])), "pipe");
            AssertSameRows(expected, RowsOf<float>(pipe, 50));
        }

        Assert.Contains("tocsr()", ErrorOf(() => DataFile.Open(Folder["blocks.npz"])));
    }

    [Fact]
    public void EveryTypeAndLayoutOfHdf5IsRead()
    {
        string[] names = Python.Run(Folder, "numpy, h5py", """
            a = numpy.arange(5000 * 6).reshape(5000, 6) % 113
            numpy.save('expected.npy', a)
            for version in 'earliest', 'latest':
                with h5py.File(version + '.h5', 'w', libver=version) as f:
                    for code in 'u1 i1 u2 i2 i4 u4 u8 i8 f2 f4 f8'.split():
                        f['types/' + code] = a.astype(code)
                    f.create_dataset('packed', data=a, chunks=(700, 4), compression='gzip', shuffle=True, fletcher32=True)
                    f.create_dataset('growing', data=a.astype('f4'), chunks=(33, 6), maxshape=(None, 6))
                    f.create_dataset('cube', data=a.reshape(5000, 2, 3), chunks=True)
                    f.visititems(lambda name, item: print(version + '.h5', name) if isinstance(item, h5py.Dataset) else None)
            with h5py.File('one.h5', 'w', userblock_size=512) as f:
                f['group/flags'] = numpy.array([[True, False], [False, True]])
                f['labels'] = [1, 2]
                f['names'] = ['a', 'b']
            with h5py.File('big-endian.h5', 'w') as f:
                f['a'] = a.astype('>f4')
            """).Split('\n');
        double[][] expected = RowsOf(Folder["expected.npy"]);
        Assert.Equal(28, names.Length);
        Assert.All(names, name =>
            AssertSameRows(expected, RowsOf(Folder[name.Split(' ')[0]], new() { ArrayName = name.Split(' ')[1] })));
        AssertSameRows([[1, 0], [0, 1]], RowsOf(Folder["one.h5"]));
        Assert.Contains("several arrays: cube (5000 x 2 x 3), growing", ErrorOf(() => DataFile.Open(Folder["earliest.h5"])));
        Assert.Contains(
            "--array nope: there is no such", ErrorOf(() => DataFile.Open(Folder["one.h5"], new() { ArrayName = "nope" })));
        Assert.Contains("Byte order", ErrorOf(() => DataFile.Open(Folder["big-endian.h5"])));
        string cut = Folder.Write("cut.h5", File.ReadAllBytes(Folder["latest.h5"])[..^1]);
        Assert.Contains("cut short", ErrorOf(() => DataFile.Open(cut, new() { ArrayName = "cube" })));
    }

    [Fact]
    public void Hdf5RowsWithRoomToGrowAreRefusedAndNotMisread()
    {
        Python.Run(Folder, "numpy, h5py", """
            with h5py.File('a.h5', 'w', libver='latest') as f:
                f.create_dataset('both', data=[[1, 2], [3, 4]], chunks=(1, 1), maxshape=(None, None))
                f.create_dataset('wider', data=[[1, 2], [3, 4]], chunks=(1, 1), maxshape=(None, 5))
            """);
        AssertSameRows([[1, 2], [3, 4]], RowsOf(Folder["a.h5"], new() { ArrayName = "both" }));
        Assert.Contains("maxshape", ErrorOf(() => DataFile.Open(Folder["a.h5"], new() { ArrayName = "wider" })));
    }

    [Fact]
    public void ThePeersReadWhatIsWritten()
    {
        var dense = new DenseMatrix<float>(3, 4, new float[] { 0.1f, 0, -2e-20f, 0, 0, 0, 0, 0, 0, 3, 0, 0 });
        var sparse = new SparseMatrix<float>(4, (int[])[0, 2, 2, 3], (int[])[0, 2, 1], (float[])[0.1f, -2e-20f, 3]);
        Write<float>("a.npy", new(dense), rowsKnown: false);
        Write<float>("a.fvecs", new(dense));
        Write<float>("dense.mtx", new(dense));
        Write<float>("sparse.mtx", new(sparse));
        Write<float>("a.svm", new(sparse) { Labels = ["+1", "-1", "2.5"] });
        string shown = Python.Run(Folder, "numpy, scipy.io, sklearn.datasets", """
            from scipy.io import mmread
            a = numpy.array([[0.1, 0, -2e-20, 0], [0, 0, 0, 0], [0, 3, 0, 0]], 'f4')
            x, y = sklearn.datasets.load_svmlight_file('a.svm')
            vecs = numpy.fromfile('a.fvecs', '<i4, (4,)<f4')
            read = numpy.load('a.npy'), vecs['f1'], mmread('dense.mtx'), mmread('sparse.mtx').toarray(), x.toarray()
            print([numpy.array_equal(a, b.astype('f4')) for b in read], read[0].dtype, vecs['f0'].tolist(), y.tolist())
            """);
        Assert.Equal("[True, True, True, True, True] float32 [4, 4, 4] [1.0, -1.0, 2.5]", shown);
    }
}
