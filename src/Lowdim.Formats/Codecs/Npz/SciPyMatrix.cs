using System.Numerics;
using System.Text;

namespace Lowdim.Formats;

/// <summary>Walks the entries of a matrix that <c>scipy.sparse.save_npz</c> wrote, and checks that its arrays agree.</summary>
internal sealed class SciPyMatrix
{
    private readonly NpzArchive _archive;
    private readonly long _entries;

    public SciPyMatrix(NpzArchive archive)
    {
        _archive = archive;
        Layout = ReadLayout();
        if (Layout is not ("csr" or "csc" or "coo"))
        {
            throw Input.Unsupported($"it holds a sparse matrix in the '{Excerpt.Of(Layout)}' layout. Save matrix.tocsr() instead.");
        }

        using var shape = Indices("shape", 2, RunOptions.Default);
        (Rows, Columns) = (shape.Next(), shape.Next());
        var data = archive.ArrayOf("data");
        StoredType = data.Type.Name;
        _entries = data.Shape is [long entries] ? entries : throw Damaged("data");
        if (Rows is < 0 or long.MaxValue || Columns is < 1 or > int.MaxValue)
        {
            throw Input.Error($"its shape is {Rows} x {Columns}, and a matrix must have 1 to {int.MaxValue} columns.");
        }

        if (Layout != "coo")
        {
            Indices("indptr", 1 + (Layout == "csr" ? Rows : Columns), RunOptions.Default).Dispose();
        }
    }

    public InputFile Input => _archive.Input;

    /// <summary>csr, csc or coo.</summary>
    public string Layout { get; }

    public long Rows { get; }

    public long Columns { get; }

    public string StoredType { get; }

    public static bool IsIn(NpzArchive archive) => archive.Names.Contains("format") && archive.Names.Contains("shape");

    /// <summary>
    /// For CSR, gives each row's entries to <paramref name="add"/> and then yields the row's number. For CSC, each column's.
    /// </summary>
    public IEnumerable<long> WalkCompressed<T>(Action<long, int, T> add, RunOptions run)
        where T : unmanaged, INumberBase<T>
    {
        var (lines, lineLength) = Layout == "csr" ? (Rows, Columns) : (Columns, Rows);
        using var starts = Indices("indptr", lines + 1, run);
        using var indices = Indices("indices", _entries, run);
        using var values = new NpzCursor<T>(_archive, "data", run);
        long at = starts.Next() == 0 && (lines > 0 || _entries == 0) ? 0 : throw Damaged("indptr");
        for (long line = 0; line < lines; line++)
        {
            long end = starts.Next();
            if (end < at || end > _entries || (line == lines - 1 && end != _entries))
            {
                throw Damaged("indptr");
            }

            for (; at < end; at++)
            {
                add(line, Within(indices.Next(), lineLength, "indices"), values.Next());
            }

            yield return line;
        }
    }

    /// <summary>For COO, gives every entry to <paramref name="add"/>.</summary>
    public void WalkCoordinates<T>(Action<int, int, T> add, RunOptions run)
        where T : unmanaged, INumberBase<T>
    {
        using var rows = Indices("row", _entries, run);
        using var columns = Indices("col", _entries, run);
        using var values = new NpzCursor<T>(_archive, "data", run);
        for (long i = 0; i < _entries; i++)
        {
            add(Within(rows.Next(), Rows, "row"), Within(columns.Next(), Columns, "col"), values.Next());
        }
    }

    // Three letters, as bytes or as UTF-32.
    private string ReadLayout()
    {
        using var stream = _archive.Open("format");
        NpyFormat.ReadHeader(Input, stream);
        byte[] text = new byte[64];
        return Encoding.ASCII.GetString(text, 0, stream.ReadAtLeast(text, text.Length, false)).Replace("\0", "");
    }

    private NpzCursor<long> Indices(string name, long count, RunOptions run) =>
        _archive.ArrayOf(name) is { Type.Kind: 'i' or 'u', Shape: [long length] } && length == count
            ? new(_archive, name, run)
            : throw Damaged(name);

    private int Within(long index, long length, string name) => index >= 0 && index < length ? (int)index : throw Damaged(name);

    private LowdimException Damaged(string name) =>
        Input.Error($"its array '{name}' does not fit a sparse matrix with two axes. Save it again with scipy.sparse.save_npz.");
}
