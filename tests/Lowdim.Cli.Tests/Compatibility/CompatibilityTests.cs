using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace Lowdim.Cli.Tests;

/// <summary>
/// Files that a released version saved must go on giving the same results. When one of these tests fails, mend the code and
/// not the fixture. make_fixtures.py adds fixtures.
/// </summary>
public sealed class CompatibilityTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Fixtures", "Compatibility");

    private static readonly string[][] Uses =
    [
        .. File.ReadLines(Path.Combine(Folder, "commands.txt"))
            .Select(line => line.Split(' '))
            .Where(words => words[0] != "#" && words[^1].StartsWith("expected/", StringComparison.Ordinal)),
    ];

    private static readonly Lazy<JsonElement[]> Descriptions = new(() =>
        [.. Directory.GetFiles(Path.Combine(Folder, "models")).Select(path => Cli.Run("info", path, "--json").Succeeds().Json)]);

    public static TheoryData<string> Results => [.. Uses.Select(words => words[^1])];

    [Theory]
    [MemberData(nameof(Results))]
    public void ASavedFileGivesWhatItGaveWhenItWasMade(string result)
    {
        string[] words = Uses.Single(use => use[^1] == result);
        var outcome = Cli.Run([.. words[..^1].Select(word => word.Contains('/') ? Path.Combine(Folder, word) : word), "-"]).Succeeds();
        string[][] expected = Cells(File.ReadAllText(Path.Combine(Folder, result))), actual = Cells(outcome.Output);
        Assert.Equal(expected.Select(row => row.Length), actual.Select(row => row.Length));

        // Instruction sets round differently. The whole numbers here are small, so they are still held exactly.
        double tolerance = words.Contains("float64") ? 1e-12 : 1e-4;
        Assert.All(expected.SelectMany(row => row).Zip(actual.SelectMany(row => row)), cell =>
        {
            if (double.TryParse(cell.First, CultureInfo.InvariantCulture, out double number))
            {
                Assert.Equal(number, double.Parse(cell.Second, CultureInfo.InvariantCulture), tolerance * Math.Max(1, Math.Abs(number)));
            }
            else
            {
                Assert.Equal(cell.First, cell.Second);
            }
        });
    }

    [Fact]
    public void EveryFixtureIsUsed() => Assert.All(
        Directory.GetFiles(Path.Combine(Folder, "models")).Concat(Directory.GetFiles(Path.Combine(Folder, "expected"))),
        path => Assert.Contains(Path.GetRelativePath(Folder, path).Replace('\\', '/'), Uses.SelectMany(words => words)));

    [Fact]
    public void EveryTypeOfModelHasAFixture()
    {
        const BindingFlags Own = BindingFlags.DeclaredOnly | BindingFlags.NonPublic | BindingFlags.Public;
        static string? NameOf(Type type) => (string?)type.GetField("TypeName", Own | BindingFlags.Static)?.GetRawConstantValue();
        var types = typeof(Projection).Assembly.GetTypes();
        Assert.All(
            types.Where(type => type.GetProperty("ModelType", Own | BindingFlags.Instance) is { GetMethod.IsAbstract: false }),
            type => Assert.NotNull(NameOf(type)));

        // These transforms are saved only as a section of a trained model.
        string[] sections = ["unprojected", "principal_axes"];
        string[] saved = [.. Values("type"), .. sections.Where(section => Values(section).Any())];
        Assert.Equal(types.Select(NameOf).OfType<string>().Order(), saved.Order());
    }

    [Theory]
    [InlineData(typeof(ProjectionKind), "projection", "kind")]
    [InlineData(typeof(Scaling), "preparation", "scale")]
    [InlineData(typeof(PcaSolver), "pca", "solver", 1)] // A fit resolves auto.
    [InlineData(typeof(CovarianceKind), "gmm", "covariance")]
    [InlineData(typeof(IndexMethod), "index", "method")]
    [InlineData(typeof(SearchMetric), "index", "metric")]
    public void EveryStoredChoiceHasAFixture(Type choice, string section, string key, int neverStored = 0) =>
        Assert.Equal(Enum.GetNames(choice).Length - neverStored, Values(section, key).Count());

    private static string[][] Cells(string table) => [.. table.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    /// <summary>The distinct values that the models have under a path of keys. A list counts as its items.</summary>
    private static IEnumerable<string> Values(params string[] keys) => keys
        .Aggregate(
            Descriptions.Value.AsEnumerable(),
            (nodes, key) => nodes.Where(node => node.TryGetProperty(key, out _)).Select(node => node.GetProperty(key)))
        .SelectMany(node => node.ValueKind == JsonValueKind.Array ? node.EnumerateArray().ToArray() : [node])
        .Select(node => node.ToString())
        .Distinct();
}
