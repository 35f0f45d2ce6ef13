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
        (Location, Details) = (path, file);
        Pass = section.GetString("version") == Version
            ? Enum.Parse<WorkerPass>(section.GetString("pass"))
            : throw new LowdimException(
                $"The client runs Lowdim {section.GetString("version")}, and this worker {Version}. They must match.");
        (Shards, UseDouble, Inputs) = (section.GetInt32("shards", least: 1), section.GetBoolean("double"), section.GetStrings("inputs"));
        InputPrint = section.GetString("content");
        Preparation = Preparation.Read(file);
        Reading = JsonSerializer.Deserialize<ReadOptions>(section.GetString("reading"), Json)!.Like(Preparation) with { Confined = true };
        Transform = file.HasArray(Transform.EmbeddedName)
            ? Model.Load(new MemoryStream(file.ReadArray<byte>(Transform.EmbeddedName))).Transform
            : null;
    }

    public string Location { get; }

    /// <summary>The rest of what the pass needs to know.</summary>
    public ModelReader Details { get; }

    public WorkerPass Pass { get; }

    public int Shards { get; }

    public bool UseDouble { get; }

    public string[] Inputs { get; }

    /// <summary>The client's <see cref="Fingerprint.Content"/>.</summary>
    public string InputPrint { get; }

    public ReadOptions Reading { get; }

    public Preparation Preparation { get; }

    public Transform? Transform { get; }

    private static string Version => typeof(Job).Assembly.GetName().Version!.ToString(3);

    /// <summary>Saves a job below <paramref name="work"/>, and returns its path.</summary>
    public static string Write<T>(
        string work, DataFile input, int shards, WorkerPass pass, Preparation preparation, Action<ModelWriter>? describe)
    {
        // With its width given, no shard has to scan a whole svmlight file.
        var reading = input.Format == "svmlight"
            ? input.Options with { Width = ((IDescribedSource)input).Layout.FileColumns }
            : input.Options;
        var print = input.Fingerprint;
        var file = new ModelWriter(Type);
        file.AddSection(Type, new()
        {
            ["version"] = Version,
            ["pass"] = pass.ToString(),
            ["shards"] = shards,
            ["double"] = typeof(T) == typeof(double),
            ["inputs"] = new JsonArray([.. input.GivenPaths.Select(path => (JsonNode)Path.GetFullPath(path))]),
            ["content"] = print.Content,
            ["times"] = print.Times,
            ["reading"] = JsonSerializer.Serialize(reading, Json),
        });
        preparation.Write(file);
        describe?.Invoke(file);

        using var bytes = new MemoryStream();
        file.Save(bytes);
        string folder = Directory.CreateDirectory(Path.Combine(work, Fingerprint.HashOf(bytes.ToArray()))).FullName;
        string saved = Path.Combine(folder, "job.lowdim");
        file.Save(saved);
        return saved;
    }

    public static Job Read(string path) => new(path, ModelReader.Open(new MemoryStream(File.ReadAllBytes(path)), path));

    /// <summary>Where a shard leaves its result: sums, or rows with an extension for their format.</summary>
    public static string ResultOf(string job, int shard, string extension = ".sums") =>
        Path.Combine(Path.GetDirectoryName(job)!, $"{shard}{extension}");
}
