using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lowdim.Formats;

/// <summary>What a part was computed from. Parts fit together only if all of this is equal.</summary>
internal sealed record PartJob(int Shards, string Model, string Input, string Reading, string Precision, string Format);

/// <summary>The small file beside a part that says which shard it is and what it holds. docs/shards.md lists its keys.</summary>
internal sealed record PartManifest(
    PartJob Job, int Shard, string InputTimes, long Rows, int Columns, string? IdName, string? LabelName, string Hash)
{
    public const string Extension = ".manifest";

    private const int Version = 1;
    private const int MaxBytes = 1 << 20;

    public static string HashOf(string path, RunOptions run)
    {
        using var file = File.OpenHandle(path);
        using var bytes = new BufferedStream(new HandleStream(file, run.Silent), 1 << 20);
        var hash = new XxHash128();
        hash.Append(bytes);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>Reads the manifest of the part at <paramref name="part"/>.</summary>
    public static PartManifest Read(string part)
    {
        string path = part + Extension;
        if (!File.Exists(part) || !File.Exists(path))
        {
            throw new LowdimException(File.Exists(part)
                ? $"{part} has no {Path.GetFileName(path)} beside it, so it is no finished part. Run its shard again."
                : $"{part}: there is no such file.");
        }

        try
        {
            var json = new FileInfo(path).Length <= MaxBytes ? JsonElement.Parse(File.ReadAllBytes(path)) : default;
            return json.GetProperty("format_version").GetInt32() > Version
                ? throw new LowdimException($"{path} is from a newer Lowdim. Update this one.")
                : FromJson(json) is var manifest && manifest.Checksum() == json.GetProperty("checksum").GetString() ? manifest
                : throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new LowdimException($"{path} is damaged. Run its shard again.", error);
        }
    }

    public void Write(string part)
    {
        var json = ToJson();
        json["checksum"] = Checksum();
        using var file = AtomicFile.Create(part + Extension);
        using (var writer = new Utf8JsonWriter(file.Stream, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteTo(writer);
        }

        // No wait for the disk: after a power cut, the checksum or the part's hash fails and the shard is run again.
        file.Commit();
    }

    private static PartManifest FromJson(JsonElement json)
    {
        string Text(string key) => json.GetProperty(key).GetString() ?? throw new JsonException();
        return new(
            new(json.GetProperty("shards").GetInt32(), Text("model"), Text("input"), Text("reading"), Text("dtype"), Text("format")),
            json.GetProperty("shard").GetInt32(),
            Text("input_times"),
            json.GetProperty("rows").GetInt64(),
            json.GetProperty("columns").GetInt32(),
            json.GetProperty("id").GetString(),
            json.GetProperty("label").GetString(),
            Text("xxh128"));
    }

    // Two manifests whose shard numbers were changed would put rows in the wrong order without any other sign.
    private string Checksum() => Convert.ToHexStringLower(XxHash64.Hash(Encoding.UTF8.GetBytes(
        string.Join('\n', ToJson().Select(entry => entry.Value?.ToString())))));

    private JsonObject ToJson() => new()
    {
        ["format_version"] = Version,
        ["shard"] = Shard,
        ["shards"] = Job.Shards,
        ["model"] = Job.Model,
        ["input"] = Job.Input,
        ["input_times"] = InputTimes,
        ["reading"] = Job.Reading,
        ["dtype"] = Job.Precision,
        ["format"] = Job.Format,
        ["rows"] = Rows,
        ["columns"] = Columns,
        ["id"] = IdName,
        ["label"] = LabelName,
        ["xxh128"] = Hash,
    };
}
