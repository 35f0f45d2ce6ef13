using System.Numerics;
using System.Text;

namespace Lowdim.Formats.Tests;

/// <summary>Reading and writing in a folder that lasts for one test.</summary>
public abstract class FormatTest : IDisposable
{
    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static DataFile OpenText(string name, string text, ReadOptions? options = null) =>
        DataFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), name, options);

    /// <summary>The options with which a model that was fitted on <paramref name="fitted"/> reads a later file.</summary>
    protected static ReadOptions AsSaved(DataFile fitted) => new ReadOptions().WithModel(fitted.Schema);

    /// <summary>All rows, read in small blocks so that their edges are crossed.</summary>
    protected static double[][] RowsOf<T>(DataFile file, int blockRows = 3)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        List<double[]> rows = [];
        foreach (var block in file.Read<T>(blockRows))
        {
            Assert.InRange(block.Values.Rows, 1, blockRows);
            Assert.Equal(file.IsSparse, block.Values is SparseMatrix<T>);
            rows.AddRange(block.Values.Copy<double>().ToDense().Values.ToArray().Chunk(file.Columns));
        }

        return [.. rows];
    }

    protected static double[][] RowsOf(string path, ReadOptions? options = null)
    {
        using var file = DataFile.Open(path, options);
        return RowsOf<double>(file, file.Rows > 100 ? 97 : 3);
    }

    protected static void AssertSameRows(double[][] expected, double[][] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int row = 0; row < expected.Length; row++)
        {
            if (!expected[row].AsSpan().SequenceEqual(actual[row]))
            {
                Assert.Equal(expected[row], actual[row]);
            }
        }
    }

    protected static string[] WarningsOf(DataFile file) => [.. file.Notes.Warnings.Select(FlagWording.WithFlags)];

    protected static string ErrorOf(Func<DataFile> open) => Assert.Throws<LowdimException>(() =>
    {
        using var file = open();
        file.ReadAll<double>();
    }).Diagnostic.WithFlags();

    protected string Write<T>(string name, RowBlock<T> all, int blockRows = 1000, bool rowsKnown = true, string[]? names = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var options = new WriteOptions(all.Values.Columns)
        {
            Rows = rowsKnown ? all.Values.Rows : null,
            IsSparse = all.Values is SparseMatrix<T>,
            ColumnNames = names,
            IdName = all.Ids is null ? null : "id",
            LabelName = all.Labels is null ? null : "label",
        };
        using var writer = DataWriter.Create<T>(Folder[name], options);
        for (int first = 0; first < all.Values.Rows; first += blockRows)
        {
            int count = Math.Min(blockRows, all.Values.Rows - first);
            writer.Write(new(all.Values.Slice(first, count))
            {
                Ids = all.Ids?.Skip(first).Take(count).ToArray(),
                Labels = all.Labels?.Skip(first).Take(count).ToArray(),
            });
        }

        writer.Commit();
        return Folder[name];
    }
}
