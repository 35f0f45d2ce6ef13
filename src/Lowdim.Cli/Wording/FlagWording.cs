using System.Text;

namespace Lowdim.Cli;

/// <summary>Words a diagnostic with the command's flags in place of the library's options.</summary>
internal static class FlagWording
{
    public static string WithFlags(this Diagnostic diagnostic) => diagnostic.Whole.WithFlags();

    public static string WithFlags(this Phrase phrase) =>
        string.Concat(phrase.Parts.Select(part => part.Setting is { } setting ? Spell(setting) : part.Text));

    /// <summary>The flag that sets an option. Most are the option's own name.</summary>
    public static string FlagFor(string option) => option switch
    {
        "ReadOptions.ArrayName" => "--array",
        "ReadOptions.SkipLines" => "--skip",
        "ReadOptions.DecimalComma" => "--decimal",
        "ReadOptions.TextFields" => "--text",
        "ReadOptions.MissingWords" or "PreparationOptions.MissingValues" => "--missing-value",
        "WriteOptions.Format" => "--output-format",
        "TextOptions.WordNgrams" => "--ngrams",
        "TextOptions.CharacterNgrams" => "--char-ngrams",
        "PcaOptions.Components" or "RidgeOptions.Features" or "ReductionOptions.Dimensions" => "-k",
        "RidgeOptions.Linear = true" => "--kernel linear",
        "PcaOptions.SketchKind" => "--kind",
        "PcaOptions.Sketch without PcaOptions.Center" => "svd --sketch",
        "ClusterOptions.Address" => "--cluster",
        "ClusterOptions.CertificatePath" => "--tls-certificate",
        "ClusterOptions.AuthorityPath" => "--tls-authority",
        "workFolder" => "--work",
        "idColumn" => "--labels-id",
        "labelColumn" => "--labels-column",
        "double as the type argument" => "--dtype float64",
        "Preparation.WithoutNames" => "--by-position",
        "Mds.FromDistances" => "--distances",
        "Model.Save" => "--save-model",
        "NeighborIndex.Build" => "'lowdim index'",
        "Worker.RunAsync" => "'lowdim worker'",
        "RidgeModel.Fit" => "'train ridge'",
        _ => "--" + Hyphenate(option[(option.LastIndexOf('.') + 1)..]),
    };

    private static string Spell(Setting setting)
    {
        string flag = setting.Name == "" ? "" : FlagFor(setting.Name);
        string value = setting switch
        {
            { Values: null } => "",
            { Form: not Setting.ValueForm.Literal } => string.Join(',', setting.Values.Select(ForShell)),
            { Values: ["true"] } => flag == "--decimal" ? "comma" : "yes",
            { Values: ["false"] } => flag == "--decimal" ? "point" : "no",
            { Values: ["','"] } => "comma",
            _ => Hyphenate(setting.Values[0]),
        };
        return $"{flag} {value}".Trim();
    }

    private static string ForShell(string value) => value.AsSpan().ContainsAny("<#*") ? $"\"{value}\"" : value;

    private static string Hyphenate(string name)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            words.Append(char.IsUpper(letter) && words.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }
}
