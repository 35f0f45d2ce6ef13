using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>What is known of a compressed file, in words and in JSON.</summary>
internal sealed record CompressionOutcome(CodeFileHeader Header, CompressedSize Size)
{
    /// <summary>Known only to the run that wrote the file.</summary>
    public PairAudit? Audit { get; private init; }

    /// <inheritdoc cref="Audit"/>
    public Distortion? Distortion { get; private init; }

    public string Ratio => Size.Ratio >= 1 ? $"{Size.Ratio:0.0} times smaller than float32" : "larger than float32";

    private Quantizer Quantizer => Header.Quantizer;

    public static CompressionOutcome Of(CompressionPlan plan, CompressedSize size) =>
        new(plan.Header, size) { Audit = plan.Audit, Distortion = plan.Distortion };

    public static CompressionOutcome Of(CompressedRows file) => new(file.Header, file.Size);

    public (string Name, string? Value)[] Lines() =>
    [
        ("codes", $"{English.Count(Quantizer.Bits, "bit")} a value"
            + (Quantizer.FittedAxes > 0 ? $" on average, with {Quantizer.FittedAxes} fitted axes" : "")
            + $", seed {Quantizer.Seed}, metric {MetricNames.All[(int)Quantizer.Metric]}"),
        ("refined", Header.Eps is null ? null
            : $"{Size.RefinedRows} of {English.Count(Size.Rows, "row")}"
                + (Size.ExactRows > 0 ? $"; {Size.ExactRows} stored exactly" : "")),
        ("certified", Header.Certificate is not { } certificate ? null
            : $"every pair of {English.Count(certificate.Rows, "row")} keeps eps {Figures.Short(certificate.Eps)}"),
        ("measured", Measured()),
        ("size", Size.Rows == 0 ? null : $"{Figures.Bytes(Size.Bytes)}, {Size.BytesPerRow:0.#} bytes a row, {Ratio}"),
    ];

    public JsonObject Json() => IndexWording.WithRecall(Header.Recall, new()
    {
        ["rows"] = Size.Rows,
        ["columns"] = Size.Columns,
        ["bits"] = Quantizer.Bits,
        ["fitted_axes"] = Quantizer.FittedAxes,
        ["bytes"] = Size.Bytes,
        ["bytes_per_row"] = Figures.Json(Size.BytesPerRow),
        ["ratio"] = Figures.Json(Size.Ratio),
        ["eps"] = Header.Eps,
        ["basis"] = Header.Certificate is not null ? "certified" : (Header.Eps ?? Header.Recall?.Value) is null ? null : "measured",
        ["certified"] = Header.Certificate is not null,
        ["min_ratio"] = Header.Certificate?.MinRatio ?? Figures.Json(Distortion?.MinRatio ?? double.NaN),
        ["max_ratio"] = Header.Certificate?.MaxRatio ?? Figures.Json(Distortion?.MaxRatio ?? double.NaN),
        ["refined_rows"] = Size.RefinedRows,
        ["exact_rows"] = Size.ExactRows,
        ["metric"] = MetricNames.All[(int)Quantizer.Metric],
        ["seed"] = Quantizer.Seed,
    });

    private string? Measured() => this switch
    {
        { Header.Certificate: { } all } =>
            $"squared distances became {Figures.Short(all.MinRatio)} to {Figures.Short(all.MaxRatio)} of what they were",
        { Header.Eps: { } eps } =>
            $"the close pairs that a search found keep eps {Figures.Short(eps)}; this is not certified"
            + (Audit is null ? "" : $"\n{Audit.BrokenRows} of {Audit.Rows} rows, then compared with all others, had a pair outside it"),
        { Header.Recall: { } recall } => IndexWording.Text(recall, "held-out rows").Replace("Recall", "recall", StringComparison.Ordinal),
        { Distortion: { } some } => DistortionWording.Range(some),
        _ => null,
    };
}
