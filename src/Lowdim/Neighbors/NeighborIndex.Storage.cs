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

    /// <summary>Saves the index. A failure or a crash leaves the file that was there.</summary>
    public void Save(string path)
    {
        using var lease = Hold();
        ToWriter(TypeName).Save(path);
    }

    /// <summary>Writes the index to a stream, which stays open.</summary>
    public void Save(Stream stream)
    {
        using var lease = Hold();
        ToWriter(TypeName).Save(stream);
    }

    /// <summary>Opens a file of the given type, and lets <paramref name="readRest"/> read what it holds beside the index.</summary>
    internal static TResult Open<TResult>(string path, string type, bool verify, Func<ModelReader, NeighborIndex, TResult> readRest)
    {
        using var file = ModelReader.Open(path);
        var mapping = file.Type == type
            ? file.Map(verify)
            : throw new LowdimException($"{path} holds a model of type '{file.Type}', not '{type}'. {Setting.BuildIndex} makes an index.");
        try
        {
            return readRest(file, Read(file, mapping));
        }
        catch
        {
            mapping?.Dispose();
            throw;
        }
    }

    internal ModelWriter ToWriter(string type)
    {
        var file = new ModelWriter(type);
        bool exact = Method == IndexMethod.Exact;
        file.AddSection(TypeName, new()
        {
            ["method"] = SearchNames.Methods[(int)Method],
            ["metric"] = MetricNames.All[(int)Options.Metric],
            ["rows"] = Rows,
            ["columns"] = Preparation.Outputs,
            ["dtype"] = _searcher.UsesDouble ? "float64" : "float32",
            ["sparse"] = _searcher.Rows.IsSparse,
            ["ids"] = Ids is not null,
            ["labels"] = Labels is not null,
            ["probes"] = exact ? null : _searcher.Parameters.Probes,
            ["candidates"] = exact ? null : Candidates,
            ["measured"] = new JsonObject
            {
                ["recall"] = Recall.Value,
                ["standard_error"] = Recall.StandardError,
                ["queries"] = Recall.Queries,
                ["top"] = Recall.Top,
            },
        });
        file.AddSection("asked", new()
        {
            ["recall"] = Options.Recall,
            ["top"] = Options.Top,
            ["method"] = Options.Method is { } method ? SearchNames.Methods[(int)method] : null,
            ["seed"] = Options.Seed,
        });
        _searcher.Write(file);
        Preparation.Write(file);
        _ids?.Write(file, "ids");
        _labels?.Write(file, "labels");
        return file;
    }

    private static NeighborIndex Read(ModelReader file, MappedFile? mapping)
    {
        var (section, asked) = (file.GetSection(TypeName), file.GetSection("asked"));
        var options = new IndexOptions
        {
            Metric = (SearchMetric)section.GetChoice("metric", MetricNames.All),
            Recall = asked.GetDouble("recall"),
            Top = asked.GetInt32("top", 1, IndexOptions.MaxTop),
            Method = asked.Has("method") ? (IndexMethod)asked.GetChoice("method", SearchNames.Methods) : null,
            Seed = asked.GetUInt64("seed"),
        };
        var method = (IndexMethod)section.GetChoice("method", SearchNames.Methods);
        TunedSearcher searcher = section.GetChoice("dtype", ["float32", "float64"]) == 0
            ? TunedSearcher<float>.Read(file, section, method, options)
            : TunedSearcher<double>.Read(file, section, method, options);
        var preparation = Preparation.Read(file);
        TextList? Texts(string name) => section.GetBoolean(name) ? TextList.Read(file, name, searcher.Count) : null;
        return preparation.Outputs == searcher.Rows.Columns
            ? new(searcher, options, preparation, Texts("ids"), Texts("labels"), mapping)
            : throw file.Damaged("its preparation and its rows differ in width");
    }
}
