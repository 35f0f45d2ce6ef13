using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using PureHDF;

namespace Lowdim.Cli.Tests;

/// <summary>Small made-up files under the names that the manual's examples use. An example with a new name needs an entry here.</summary>
internal static class ExampleInputs
{
    private const int Rows = 120;
    private const int Width = 1024;
    private const int People = 24;
    private const int Snps = 6000;

    private static readonly string[] Words =
        "heat flow in a boundary layer leads to separation of the wing while pressure waves cross each nozzle at high speed".Split(' ');

    private static readonly (string Names, Action<TempFolder, string> Write)[] Inputs =
    [
        ("vectors.npy data.npy images.npy", (folder, name) => folder.Save(name, Samples.Dense<float>(Rows, Width))),
        ("more.npy more.parquet queries.npy", (folder, name) => folder.Save(name, Samples.Dense<float>(20, Width, seed: 2))),
        ("points.npy", (folder, name) => folder.Save(name, Samples.Dense<float>(1200, 8))),
        ("terms.mtx", (folder, name) => folder.Save(name, Samples.Dense<float>(Rows, 400, density: 0.05).ToSparse())),
        ("glove-100-angular.hdf5", (folder, name) =>
            new H5File { ["train"] = new float[30, 100], ["test"] = new float[5, 100] }.Write(folder[name])),
        ("table.csv january.csv february.csv new.csv", (folder, name) => folder.Write(name, Table(40))),
        ("houses.csv", (folder, name) => folder.Write(name, Table(40, ("price", row => $"{1000 + (7 * row)}")))),
        ("train.csv", (folder, name) => folder.Write(name, Table(40, ("species", ClassOf)))),
        ("ads.csv", (folder, name) => folder.Write(name, Table(110, ("class", ClassOf)))),
        ("poses.csv", (folder, name) =>
            folder.Write(name, Table(40, ("take", row => $"t{row / 20}"), ("action", row => ClassOf(row / 20))))),
        ("survey.csv next-year.csv", (folder, name) => folder.Write(name, Table(40, ("income", row => row == 50 ? "refused" : $"{row}")))),
        ("news.csv", (folder, name) =>
            folder.Write(name, Table(1, ("title", Sentence), ("body", row => Sentence(row + Rows)), ("topic", ClassOf)))),
        ("reply.json", (folder, name) =>
            folder.Write(name, """{"data": [{"index": 1, "embedding": [0.3, 0.4]}, {"index": 0, "embedding": [0.1, 0.2]}]}""")),
        ("cities.csv", (folder, name) => folder.Write(name, "city,A,B,C,D\nA,0,3,4,5\nB,3,0,5,4\nC,4,5,0,3\nD,5,4,3,0\n")),
        ("shards/", (folder, name) => WriteFolder(folder, name, "csv", _ => Table(40))),
        ("docs/ more/", (folder, name) => WriteFolder(folder, name, "txt", Sentence)),
        ("sentences.txt", (folder, name) => folder.Write(name, Lines(Rows, Sentence))),
        ("gone.txt", (folder, name) => folder.Write(name, "3\n17\n")),
        ("ids.txt", (folder, name) => folder.Write(name, Lines(30, row => $"{2 * row}"))),
        ("people.bed", WriteBed),
        ("newcomers.vcf.gz", WriteVcf),
        ("populations.txt", (folder, name) => folder.Write(name, Lines(People, person => $"p{person} {ClassOf(person)}"))),
    ];

    /// <summary>Writes the inputs that the page's blocks name.</summary>
    public static void Write(TempFolder folder, Page page)
    {
        string code = string.Concat(page.Blocks.Select(block => block.Code));
        foreach (var (names, write) in Inputs)
        {
            foreach (string name in names.Split(' ').Where(name => Regex.IsMatch(code, $@"(?<![\w/-]){Regex.Escape(name)}")))
            {
                write(folder, name);
            }
        }
    }

    private static string ClassOf(int row) => row % 2 == 0 ? "north" : "south";

    private static string Sentence(int seed) => string.Join(' ', new Random(seed).GetItems(Words, 12));

    private static string Lines(int count, Func<int, string> line) => string.Concat(Enumerable.Range(0, count).Select(i => line(i) + "\n"));

    private static string Table(int numbers, params (string Name, Func<int, string> Cell)[] others)
    {
        var random = new Random(1);
        var header = Enumerable.Range(1, numbers).Select(i => $"x{i}").Concat(others.Select(other => other.Name));
        return string.Join(',', header) + "\n" + Lines(Rows, row => string.Join(
            ',',
            Enumerable.Range(0, numbers).Select(_ => (random.NextDouble() + (row % 2)).ToString("F3", CultureInfo.InvariantCulture))
                .Concat(others.Select(other => other.Cell(row)))));
    }

    private static void WriteFolder(TempFolder folder, string name, string extension, Func<int, string> text)
    {
        Directory.CreateDirectory(folder[name]);
        for (int i = 0; i < 5; i++)
        {
            folder.Write($"{name}part{i}.{extension}", text(i));
        }
    }

    private static void WriteBed(TempFolder folder, string name)
    {
        // Four calls a byte. The code 1 would be a missing call.
        var random = new Random(1);
        var bytes = random.GetItems([0, 2, 3], Snps * People).Chunk(4).Select(four => (byte)four.Select((c, i) => c << (2 * i)).Sum());
        folder.Write(name, [0x6C, 0x1B, 1, .. bytes]);
        folder.Write(Path.ChangeExtension(name, "bim"), Lines(Snps, snp => $"1 rs{snp} 0 {snp + 1} A G"));
        folder.Write(Path.ChangeExtension(name, "fam"), Lines(People, person => $"f p{person} 0 0 0 -9"));
    }

    private static void WriteVcf(TempFolder folder, string name)
    {
        using var text = new StreamWriter(new GZipStream(File.Create(folder[name]), CompressionLevel.Fastest));
        text.Write("##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tn1\tn2\n");
        text.Write(Lines(Snps, snp => $"1\t{snp + 1}\trs{snp}\tG\tA\t.\t.\t.\tGT\t0/{snp % 2}\t1/1"));
    }
}
