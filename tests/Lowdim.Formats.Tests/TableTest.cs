using System.Text;

namespace Lowdim.Formats.Tests;

public abstract class TableTest : FormatTest
{
    protected static double[][] Parse(string text, ReadOptions? options = null, string name = "t.csv")
    {
        using var file = OpenText(name, text, options);
        return RowsOf<double>(file);
    }

    protected static void AssertRefused(string text, ReadOptions? options, params string[] parts)
    {
        string message = ErrorOf(() => OpenText("t.csv", text, options));
        Assert.All(parts, part => Assert.Contains(part, message));
    }

    protected static DataFile OpenBytes(byte[] bytes, string name, ReadOptions? options = null) =>
        DataFile.Open(new MemoryStream(bytes), name, options);

    protected static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    /// <summary>
    /// Cuts and changes <paramref name="original"/> in many seeded ways. Each must be read, or refused in one line.
    /// </summary>
    protected static void AssertSurvivesDamage(byte[] original, string name, int trials, Action<double[][]>? checkResult = null)
    {
        var random = new Random(original.Length);
        var telling = "\"',;\t \n\r[]{}#%-.e0?\\@\0\u00FF"u8;
        for (int trial = 0; trial < trials; trial++)
        {
            var bytes = new List<byte>(trial % 4 == 0 ? original[..random.Next(original.Length)] : original);
            for (int edits = trial % 4; edits > 0; edits--)
            {
                int at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(random.Next(3), bytes.Count - at - 1));
                bytes.Insert(at, random.Next(4) == 0 ? (byte)random.Next(256) : telling[random.Next(telling.Length)]);
            }

            try
            {
                using var file = OpenBytes([.. bytes], name);
                var rows = RowsOf<float>(file);
                checkResult?.Invoke(rows);
            }
            catch (LowdimException refusal)
            {
                Assert.StartsWith(name, refusal.Message);
                Assert.DoesNotContain('\n', refusal.Message);
            }
            catch (Exception crash)
            {
                Assert.Fail($"{crash}\non {Convert.ToBase64String([.. bytes])}");
            }
        }
    }

    /// <summary>Opens the texts together, as the files 0.csv, 1.csv and so on.</summary>
    protected DataFile OpenAll(ReadOptions options, params string[] texts)
    {
        string[] paths = [.. texts.Select((_, index) => Folder[$"{index}.csv"])];
        foreach (var (path, text) in paths.Zip(texts))
        {
            File.WriteAllText(path, text);
        }

        return DataFile.Open(paths, options);
    }
}
