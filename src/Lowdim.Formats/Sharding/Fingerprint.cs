using System.IO.Hashing;
using System.Text;
using static System.FormattableString;

namespace Lowdim.Formats;

/// <summary>Hashes by which shards tell that they read the same input in the same way.</summary>
/// <param name="Content">Of each file's name, length and both ends. Hashing all of it would cost each shard a whole pass.</param>
/// <param name="Times">Of the files' modification times.</param>
/// <param name="Reading">Of the options.</param>
internal sealed record Fingerprint(string Content, string Times, string Reading)
{
    private const int SampledBytes = 1 << 16;

    public static Fingerprint Of(DataFile input)
    {
        if (input.Paths.Count == 0 || input.Paths.Contains("-") || !input.CanReadAgain)
        {
            throw Place.Of(input.Name).Error($"shards need files, which each of them can find its place in, and not a pipe.");
        }

        var (content, times) = (new XxHash128(), new StringBuilder());
        byte[] bytes = new byte[SampledBytes];
        foreach (string path in input.Paths)
        {
            // The folder is left out, as it may differ from machine to machine.
            var target = new FileInfo(RealPath.Of(path));
            long length = target.Exists ? target.Length : 0;
            content.Append(Encoding.UTF8.GetBytes($"{Path.GetFileName(path)} {length}"));
            times.Append(target.LastWriteTimeUtc.Ticks).Append(' ');
            if (length > 0)
            {
                using var file = File.OpenHandle(target.FullName, share: FileShare.ReadWrite);
                content.Append(bytes.AsSpan(0, RandomAccess.Read(file, bytes, 0)));
                content.Append(bytes.AsSpan(0, RandomAccess.Read(file, bytes, Math.Max(0, length - SampledBytes))));
            }
        }

        // A genotype file's companions name its rows and columns.
        foreach (string path in input.CompanionPaths)
        {
            times.Append(File.GetLastWriteTimeUtc(RealPath.Of(path)).Ticks).Append(' ');
        }

        return new(Convert.ToHexStringLower(content.GetCurrentHash()), HashOf(times.ToString()), HashOf(input.Options));
    }

    /// <summary>Only options that are set count, so that a later version with more of them gives the same hash.</summary>
    public static string HashOf(ReadOptions options)
    {
        static string? Lines(IReadOnlyList<string> items) => items.Count == 0 ? null : string.Join('\n', items);
        (string Key, object? Value)[] settings =
        [
            ("format", options.Format), ("label", options.Label), ("id", options.Id), ("drop", Lines(options.Drop)),
            ("transpose", options.Transpose ? true : null), ("encoding", options.Encoding), ("array", options.ArrayName),
            ("index_base", options.IndexBase), ("width", options.Width), ("separator", options.Separator),
            ("decimal_comma", options.DecimalComma), ("header", options.Header), ("skip_lines", options.SkipLines),
            ("missing_words", Lines(options.MissingWords)), ("sheet", options.Sheet),
            ("sequences", options.BlankLinesPartSequences ? true : null), ("text", Lines(options.TextFields)),
            ("categories", Lines(options.Categories)),
            .. options.Text?.ToConventions().Select(fact => (fact.Key, (object?)fact.Value)) ?? [],
        ];
        return HashOf(string.Concat(
            settings.Where(setting => setting.Value is not null).Select(setting => Invariant($"{setting.Key}={setting.Value}\0"))));
    }

    public static string HashOf(byte[] bytes) => Convert.ToHexStringLower(XxHash128.Hash(bytes));

    private static string HashOf(string text) => HashOf(Encoding.UTF8.GetBytes(text));
}
