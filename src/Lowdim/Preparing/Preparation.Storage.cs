using System.Text.Json.Nodes;

namespace Lowdim;

public sealed partial class Preparation
{
    internal const string Section = "preparation";

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    internal static Preparation Read(ModelReader model)
    {
        var section = model.GetSection(Section);
        int columns = section.GetInt32("columns", min: 1);
        var schema = new Schema(columns);
        var read = new Preparation(section.Has("layout") ? schema.WithLayout(model, section.GetSection("layout")) : schema)
        {
            IsLoaded = true,
            IsForGenotypes = section.Has("genotypes") && section.GetBoolean("genotypes"),
            Missing = (MissingPolicy)section.GetChoice("missing", PreparationNames.Missing),
            Scale = Array.ConvertAll(
                section.GetStrings("scale"), name => (Scaling)IndexOf(name, PreparationNames.Scale, section, "scale")),
        };

        // The list shows a lost array, which would otherwise change results without a word.
        string[] arrays = section.GetStrings("arrays");
        double[]? Numbers(string name, params long[] shape) =>
            arrays.Contains(name) ? model.ReadArray<double>($"{Section}_{name}", shape) : null;

        read.Schema = read.Schema with { ColumnNames = arrays.Contains("names") ? model.ReadStrings($"{Section}_names", columns) : null };
        read.Dropped = arrays.Contains("dropped") ? model.ReadArray<int>($"{Section}_dropped") : [];
        read.Marks = new(Numbers("missing_values") ?? []);
        read.Means = Numbers("means", read.Outputs);
        read.Offsets = Numbers("offsets", read.Outputs);
        read.Factors = Numbers("factors", read.Outputs);
        read.Idf = read.Scale.Contains(Scaling.Idf) ? InverseFrequencies.Read(model, read.Outputs) : null;
        if (SparseMatrix<float>.FindBadIndex(read.Dropped, columns) is not null || read.Outputs < 1
            || (read.Missing == MissingPolicy.Mean && read.Means is null)
            || (read.Scale.Contains(Scaling.Standard) || read.Scale.Contains(Scaling.Genotype)) != read.Factors is not null)
        {
            throw section.Damaged("arrays", "does not fit the steps");
        }

        return read;
    }

    /// <summary>Adds the section "preparation". Whatever grows with the width goes into arrays.</summary>
    internal void Write(ModelWriter model)
    {
        var arrays = new JsonArray();
        void Add<T>(string name, T[]? values)
            where T : unmanaged
        {
            if (values is { Length: > 0 })
            {
                arrays.Add((JsonNode)name);
                model.AddArray<T>($"{Section}_{name}", values);
            }
        }

        if (InputNames is not null)
        {
            arrays.Add((JsonNode)"names");
            model.AddStrings($"{Section}_names", InputNames);
        }

        Add("dropped", Dropped);
        Add("missing_values", MissingValues.ToArray());
        Add("means", Means);
        Add("offsets", Offsets);
        Add("factors", Factors);
        Idf?.Write(model);
        model.AddSection(Section, new()
        {
            ["columns"] = Inputs,
            ["missing"] = PreparationNames.Missing[(int)Missing],
            ["scale"] = new JsonArray([.. Scale.Select(step => (JsonNode)PreparationNames.Scale[(int)step])]),
            ["genotypes"] = IsForGenotypes ? true : null,
            ["arrays"] = arrays,
            ["layout"] = Schema.IsFromFile ? Schema.WriteLayout(model) : null,
        });
    }

    private static int IndexOf(string name, IReadOnlyList<string> names, ModelSection section, string key) =>
        names.ToList().IndexOf(name) is >= 0 and int index
            ? index
            : throw section.Damaged(key, $"has the unknown value '{name}'");
}
