using System.Text.RegularExpressions;

namespace Lowdim.Cli.Tests;

public sealed partial class LinkTests
{
    [Fact]
    public void EveryRelativeLinkAndAnchorResolves()
    {
        var links = Page.All.SelectMany(page => LinksIn(page.Prose), (page, link) => (page.Name, Link: link)).ToArray();
        Assert.Contains(links, found => found.Link.Contains('#'));
        Assert.All(links, found => Assert.True(Resolves(found.Name, found.Link), $"{found.Name} has a broken link to {found.Link}."));
    }

    [Fact]
    public void TheReadmesTableListsEveryPage()
    {
        var listed = new Page("README.md").Prose.Split("\n## Manual\n")[1].Split('\n').Where(line => line.StartsWith('|'));
        Assert.Empty(Page.All.Skip(1).Select(page => page.Name).Except(listed.SelectMany(LinksIn)));
    }

    private static IEnumerable<string> LinksIn(string text) =>
        Link().Matches(Code().Replace(text, "")).Select(match => match.Groups[1].Value).Where(link => !link.Contains("://"));

    private static bool Resolves(string from, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] == "" ? from : Path.Combine(Path.GetDirectoryName(from)!, parts[0]);
        return Path.Exists(Path.Combine(Page.Root, target)) && (parts.Length == 1 || AnchorsOf(new(target)).Contains(parts[1]));
    }

    // As GitHub makes them from the headings.
    private static IEnumerable<string> AnchorsOf(Page page) => page.Prose.Split('\n').Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading, "").Trim().ToLowerInvariant().Replace(' ', '-'));

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("`[^`]*`")]
    private static partial Regex Code();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
