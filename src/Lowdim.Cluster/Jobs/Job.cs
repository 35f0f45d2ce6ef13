using System.Text.Json;
using System.Text.Json.Nodes;
using Lowdim.Formats;

namespace Lowdim.Cluster;

/// <summary>
/// One pass over one input, as a file on shared storage. Its folder is named after the hash of its content, so a client that
/// starts again finds the results of the shards that were finished.
/// </summary>
internal sealed class Job
{
    private const string Type = "job";

    private static readonly JsonSerializerOptions Json = new() { IncludeFields = true };

    private Job(string path, ModelReader file)
    {
        var section = file.GetSection(Type);
        Location = path;
        Pass = section.GetString("version") == Version
            ? section.GetString("pass")
            : throw new LowdimException(
                $"The client runs Lowdim {section.GetString("version")}, and this worker {Version}. They must match.");
        (Shards, UseDouble, Inputs) = (section.GetInt32("shards", min: 1), section.GetBoolean("double"), section.GetStrings("inputs"));
        InputPrint = section.GetString("content");
        Work = new(Pass, file);
        Reading = JsonSerializer.Deserialize<ReadOptions>(section.GetString("reading"), Json)!.Like(Work.Preparation);
    }

    public string Location { get; }

    public ShardJob Work { get; }

    public string Pass { get; }

    public int Shards { get; }

    public bool UseDouble { get; }

    public string[] Inputs { get; }

    /// <summary>The client's <see cref="Fingerprint.Content"/>.</summary>
    public string InputPrint { get; }

    public ReadOptions Reading { get; }

    private static string Version => typeof(Job).Assembly.GetName().Version!.ToString(3);

    /// <summary>Saves a job below <paramref name="work"/>, and returns its path.</summary>
    public static string Write<T>(string work, DataFile input, int shards, string pass, Action<ModelWriter> describe)
    {
        // With its width given, no shard has to scan a whole svmlight file.
        var reading = input.Format == "svmlight" ? input.Options with { Width = input.Schema.FileColumns } : input.Options;
        var print = input.Fingerprint;
        var file = new ModelWriter(Type);
        file.AddSection(Type, new()
        {
            ["version"] = Version,
            ["pass"] = pass,
            ["shards"] = shards,
            ["double"] = typeof(T) == typeof(double),
            ["inputs"] = new JsonArray([.. input.GivenPaths.Select(path => (JsonNode)Path.GetFullPath(path))]),
            ["content"] = print.Content,
            ["times"] = print.Times,
            ["reading"] = JsonSerializer.Serialize(reading, Json),
        });
        describe(file);

        using var bytes = new MemoryStream();
        file.Save(bytes);
        string folder = Directory.CreateDirectory(Path.Combine(work, Fingerprint.HashOf(bytes.ToArray()))).FullName;
        string saved = Path.Combine(folder, "job.lowdim");
        file.Save(saved);
        return saved;
    }

    public static Job Read(string path) => new(path, ModelReader.Open(new MemoryStream(File.ReadAllBytes(path)), path));

    /// <summary>Where a shard leaves its result: sums, or rows with an extension for their format.</summary>
    public static string ResultOf(string job, int shard, string extension) =>
        Path.Combine(Path.GetDirectoryName(job)!, $"{shard}{extension}");
}
