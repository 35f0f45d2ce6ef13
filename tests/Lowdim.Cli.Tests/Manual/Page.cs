using System.Text.RegularExpressions;

namespace Lowdim.Cli.Tests;

/// <summary>A page of the manual, by its path from the root of the checkout.</summary>
internal sealed partial class Page(string name)
{
    public static string Root { get; } = FindRoot();

    public static IEnumerable<Page> All =>
        Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Order()
            .Prepend("README.md").Select(path => new Page(path));

    public string Name => name;

    public string Text { get; } = File.ReadAllText(Path.Combine(Root, name)).ReplaceLineEndings("\n");

    /// <summary>The text outside the fenced blocks.</summary>
    public string Prose => Fence().Replace(Text, "");

    public IEnumerable<(string Language, string Code)> Blocks =>
        Fence().Matches(Text).Select(match => (match.Groups["language"].Value, match.Groups["code"].Value));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Lowdim.slnx")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The manual's tests must run inside the checkout.");
        }

        return folder.FullName;
    }

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<code>.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}
