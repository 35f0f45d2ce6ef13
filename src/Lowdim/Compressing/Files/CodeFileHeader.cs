using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>What a compressed file says before its rows. It has no counts, so every shard of a job writes the same.</summary>
/// <param name="Quantizer">What made the codes.</param>
/// <param name="Preparation">What happened to the rows before.</param>
/// <param name="IsDouble">Whether the decoded rows are float64.</param>
internal sealed record CodeFileHeader(Quantizer Quantizer, Preparation Preparation, bool IsDouble)
{
    /// <summary>The <see cref="BlockCounts"/> of each block, which also show that no array is lost.</summary>
    public const string CountsName = "blocks";

    private const string Section = CompressedRows.TypeName;
    private const int BlockValues = 1 << 22;
    private const int MaxBlockRows = 1 << 14;

    /// <summary>The rows of every block but the last.</summary>
    public int BlockRows { get; private init; } = Math.Clamp(BlockValues / Quantizer.Inputs, 1, MaxBlockRows) is var rows && rows >= 256
        ? rows / 256 * 256
        : rows;

    public string? IdName { get; init; }

    public string? LabelName { get; init; }

    public double? Eps { get; init; }

    public Certificate? Certificate { get; init; }

    public MeasuredRecall? Recall { get; init; }

    public string TypeName => IsDouble ? Precision.NameOf<double>() : Precision.NameOf<float>();

    public static CodeFileHeader Read(ModelReader file)
    {
        if (file.Type != Section)
        {
            throw new LowdimException($"{file.Name} holds a model of type '{file.Type}', and not compressed rows.");
        }

        var (section, quantizer) = (file.GetSection(Section), Quantizer.Read(file));
        var recall = section.Has("measured") ? section.GetSection("measured") : null;
        bool isDouble = section.GetChoice("dtype", [Precision.NameOf<float>(), Precision.NameOf<double>()]) == 1;
        return new(quantizer, quantizer.ReadPreparation(file) ?? Preparation.None(quantizer.Inputs), isDouble)
        {
            BlockRows = section.GetInt32("block_rows", 1, MaxBlockRows),
            IdName = section.Has("id") ? section.GetString("id") : null,
            LabelName = section.Has("label") ? section.GetString("label") : null,
            Eps = section.Has("eps") ? section.GetDouble("eps") : null,
            Certificate = file.HasSection(Certificate.SectionName) ? Certificate.Read(file.GetSection(Certificate.SectionName)) : null,
            Recall = recall is null
                ? null
                : new(recall.GetDouble("recall"), recall.GetDouble("standard_error"), recall.GetInt32("queries"), recall.GetInt32("top")),
        };
    }

    public ModelWriter ToWriter()
    {
        var file = new ModelWriter(Section);
        file.AddSection(Section, new()
        {
            ["dtype"] = TypeName,
            ["block_rows"] = BlockRows,
            ["id"] = IdName,
            ["label"] = LabelName,
            ["eps"] = Eps,
            ["measured"] = Recall is null ? null : new JsonObject
            {
                ["recall"] = Recall.Value,
                ["standard_error"] = Recall.StandardError,
                ["queries"] = Recall.Queries,
                ["top"] = Recall.Top,
            },
        });
        Quantizer.Write(file);
        Preparation.Write(file);
        if (Certificate is not null)
        {
            file.AddSection(Certificate.SectionName, Certificate.ToJson());
        }

        return file;
    }
}
