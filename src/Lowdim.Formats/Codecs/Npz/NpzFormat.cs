namespace Lowdim.Formats;

/// <summary>A zip of .npy arrays: NumPy's <c>savez</c>, or SciPy's <c>save_npz</c> of a sparse matrix.</summary>
internal sealed class NpzFormat() : FileFormat("npz", ".npz")
{
    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head.StartsWith("PK\x03\x04"u8) && head.Length > AlignedZipWriter.LocalHeaderBytes + head[Math.Min(26, head.Length - 1)]
        && head.Slice(AlignedZipWriter.LocalHeaderBytes, head[26]).EndsWith(".npy"u8);

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        var archive = new NpzArchive(input);
        if (!SciPyMatrix.IsIn(archive))
        {
            return new NpzDenseReader(archive, request);
        }

        var matrix = new SciPyMatrix(archive);
        return matrix.Layout == "csr" ? new NpzCsrReader(matrix) : new NpzCoordinateReader(matrix);
    }
}
