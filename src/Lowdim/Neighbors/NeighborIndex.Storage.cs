using System.Text.Json.Nodes;
using Lowdim.Kernels;

namespace Lowdim;

public sealed partial class NeighborIndex
{
    internal const string TypeName = "index";

    /// <summary>
    /// Opens a saved index by mapping it into memory, so that processes share one copy. Replace the file only by saving over it or
    /// renaming, which leaves an open index as it was.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="verify">Whether to read the whole file once and compare its checksums. Without that, damage may go unseen.</param>
    /// <exception cref="LowdimException">The file is not an index of rows, is damaged, or is from a newer version.</exception>
    public static NeighborIndex Open(string path, bool verify = true) => Open(path, TypeName, verify, (_, index) => index);

    /// <summary>Reads a saved index into memory from a stream, which stays open.</summary>
    /// <exception cref="LowdimException">The stream holds no index of rows, is damaged, or is from a newer version.</exception>
    public static NeighborIndex Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var file = ModelReader.Open(stream);
        RequireType(file, TypeName);
        return Read(file, mapping: null, queryEntries: null);
    }

    /// <summary>Saves the index. A failure or a crash leaves the file that was there.</summary>
    public void Save(string path) => Save(TypeName, file => file.Save(path));

    /// <summary>Writes the index to a stream, which stays open.</summary>
    public void Save(Stream stream) => Save(TypeName, file => file.Save(stream));

    /// <summary>Opens a file of the given type, and lets <paramref name="readRest"/> read what it holds beside the index.</summary>
    internal static TResult Open<TResult>(
        string path, string type, bool verify, Func<ModelReader, NeighborIndex, TResult> readRest, int? queryEntries = null)
    {
        using var file = ModelReader.Open(path);
        RequireType(file, type);
        var mapping = file.Map(verify);
        try
        {
            return readRest(file, Read(file, mapping, queryEntries));
        }
        catch
        {
            mapping?.Dispose();
            throw;
        }
    }

    /// <summary>Gathers the index in a file of the given type, and holds changes off until that is saved.</summary>
    internal void Save(string type, Action<ModelWriter> save)
    {
        using var lease = Hold();
        using var changes = _content.Changes.EnterScope();
        var file = new ModelWriter(type);
        var asked = new JsonObject
        {
            ["recall"] = Options.Recall,
            ["top"] = Options.Top,
            ["method"] = Options.Method is { } method ? SearchNames.Methods[(int)method] : null,
            ["seed"] = Options.Seed,
        };
        if (Options.Compact)
        {
            asked["compact"] = true;
        }

        if (Options.Shard is var (shard, shards, bytes))
        {
            (asked["shard"], asked["shards"], asked["input_bytes"]) = (shard, shards, bytes);
        }

        _content.Write(file, TypeName, asked);
        Preparation.Write(file);
        save(file);
    }

    private static void RequireType(ModelReader file, string type)
    {
        if (file.Type != type)
        {
            throw new LowdimException(
                $"{file.Name} holds a model of type '{file.Type}', not '{type}'. {Setting.BuildIndex} makes an index.");
        }
    }

    private static NeighborIndex Read(ModelReader file, MappedFile? mapping, int? queryEntries)
    {
        var (section, asked) = (file.GetSection(TypeName), file.GetSection("asked"));
        var options = new IndexOptions
        {
            Metric = (SearchMetric)section.GetChoice("metric", MetricNames.All),
            Recall = asked.GetDouble("recall"),
            Top = asked.GetInt32("top", 1, IndexOptions.MaxTop),
            Method = asked.Has("method") ? (IndexMethod)asked.GetChoice("method", SearchNames.Methods) : null,
            Compact = asked.Has("compact") && asked.GetBoolean("compact"),
            Seed = asked.GetUInt64("seed"),
            Shard = asked.Has("shards") && asked.GetInt32("shards", min: 1) is int count
                ? new(asked.GetInt32("shard", 0, count - 1), count, asked.GetInt64("input_bytes"))
                : null,
            QueryEntries = queryEntries,
        };
        IndexContent content = section.GetChoice("dtype", ["float32", "float64"]) == 0
            ? IndexContent<float>.Read(file, section, options)
            : IndexContent<double>.Read(file, section, options);
        var preparation = Preparation.Read(file);
        return preparation.Outputs == section.GetInt32("columns")
            ? new(content, preparation, mapping)
            : throw file.Damaged("its preparation and its rows differ in width");
    }
}
