using System.Text.Json;

namespace Lowdim.Cli.Tests;

/// <summary>Scripts depend on the names of commands, flags and JSON keys. The lists under Fixtures/Interface may only grow.</summary>
public sealed class InterfaceTests
{
    private static readonly string Fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures");

    // @name is a file to write, and %name one of the compatibility fixtures.
    private static readonly string[] Runs =
    [
        "plan --rows 100 --columns 5000 --eps 0.2",
        "project %inputs/table.csv -k 5 -o @small.csv",
        "check %inputs/table.csv @small.csv --eps 0.01",
        "apply %models/pca.lowdim %inputs/table.csv --shard 0/1 -o @part.csv",
        "apply %models/pca.lowdim %inputs/table.csv --shard 0/1 -o @part.csv",
        "merge @part.csv -o @out.csv",
        "export %models/pca.lowdim -o @out.csv",
        "info %inputs/table.csv",
        "convert %inputs/table.csv -o @out.csv",
        "pca %inputs/wide.csv -k 2 --sketch 5,10 --report @out.html",
        "pca %inputs/table.csv -k 2 --kernel gaussian",
        "svd %inputs/table.csv -k 2",
        "mds %inputs/table.csv",
        "select %inputs/table.csv --columns 2 --rows 2",
        "index %inputs/table.csv -o @out.lowdim",
        "search @out.lowdim %inputs/table.csv",
        "search @out.lowdim %inputs/table.csv -o @out.npy",
        "search @out.lowdim --self --within 9",
        "search %models/documents.lowdim --query river",
        "features %inputs/table.csv -k 8 -o @out.csv",
        "train ridge %inputs/table.csv -k 8 --save-model @out.lowdim",
        "train gmm %inputs/points.csv --components 2 -k 3 --save-model @out.lowdim",
        "train hmm %inputs/frames.csv --states 2 --save-model @out.lowdim",
        "train knn %inputs/table.csv --save-model @out.lowdim",
        "predict %models/knn.lowdim %inputs/table.csv",
        "predict %models/hmm.lowdim %inputs/frames.csv --paths -o @out.csv",
        "compare %inputs/table.csv -k 2",
        "compress %inputs/table.csv -o @codes.lowdim",
        "info @codes.lowdim",
        "search @codes.lowdim %inputs/table.csv",
    ];

    [Fact]
    public void CommandsAndFlagsAreThoseOnRecord()
    {
        Subcommand[] commands = [.. HelpTests.Commands];
        var flags = commands
            .SelectMany(command => command.Options.Select(flag => (
                Flag: string.Join(' ', [flag.Name, .. flag.Aliases, flag.HelpName, flag.Required ? "(required)" : null]).TrimEnd(),
                Command: command.FullName)))
            .GroupBy(use => use.Flag, use => use.Command)
            .Select(flag => $"{flag.Key}: {string.Join(", ", flag)}");
        Compare("flags.txt", [
            .. commands.Select(command => string.Join(' ', ["lowdim", command.FullName, .. command.Arguments.Select(Help.TermOf)])),
            .. flags.Order(StringComparer.Ordinal)]);
    }

    [Fact]
    public void JsonKeysAreThoseOnRecord()
    {
        using var folder = new TempFolder();
        string Resolve(string word) =>
            word[0] == '@' ? folder[word[1..]] : word[0] == '%' ? Path.Combine(Fixtures, "Compatibility", word[1..]) : word;
        Compare("json-keys.txt", [.. Runs.SelectMany(line =>
        {
            var keys = KeysOf(Cli.Run([.. line.Split(' ').Select(Resolve), "--json"]).Json).Distinct().Order(StringComparer.Ordinal);
            return keys.Select(key => $"  {key}").Prepend(line);
        })]);
    }

    private static IEnumerable<string> KeysOf(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => json.EnumerateObject()
            .SelectMany(entry => KeysOf(entry.Value).Select(inner => $"{entry.Name}.{inner}").Prepend(entry.Name)),
        JsonValueKind.Array => json.EnumerateArray().SelectMany(KeysOf),
        _ => [],
    };

    private static void Compare(string name, string[] actual)
    {
        string[] recorded = File.ReadAllLines(Path.Combine(Fixtures, "Interface", name));
        if (!recorded.SequenceEqual(actual))
        {
            string copy = Path.Combine(AppContext.BaseDirectory, name);
            File.WriteAllText(copy, string.Concat(actual.Select(line => line + "\n")));
            Assert.Fail($"{name} differs from {copy}. If nothing is dropped or renamed, copy that over it.\n"
                + string.Join('\n', recorded.Except(actual).Select(line => $"was: {line}")));
        }
    }
}
