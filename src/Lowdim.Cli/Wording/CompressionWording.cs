using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>What the commands say about codes.</summary>
internal static class CompressionWording
{
    private const double SmallSaving = 0.5;

    // Even one bit a value keeps the squared distances of unrelated rows within this factor.
    private const double CoarseFactor = 2.5;

    /// <summary>What compress would save at the plan's eps or the one given, if the plan saves under half and codes do better.</summary>
    public static string? Hint(DimensionPlan plan, double? eps = null)
    {
        double error = (eps ?? plan.Eps) is > 0 and < 1 and double kept ? kept : CompressionOptions.DefaultEps;
        return plan.Columns is int columns && plan.Dimensions > SmallSaving * columns && plan.Kind.Metric() == DistanceMetric.L2
            && CompressionForecast.For(plan.Rows, columns, error) is { Ratio: > 1 / SmallSaving } forecast
            ? $"'lowdim compress --eps {Figures.Error(error)}' would make typical embeddings of this shape about {forecast.Ratio:0} times "
                + $"smaller than float32, with {English.Count(forecast.Bits, "bit")} a value."
            : null;
    }

    public static void RequireDense(PreparedInput input)
    {
        if (input.Source.IsSparse)
        {
            throw new LowdimException(
                $"{input.File.Name}: its rows are sparse, and codes for every column would be larger than they are. Use 'lowdim project'.");
        }
    }

    public static int FailRecall(Invocation invocation, CompressionPlan plan, double asked, long rows)
    {
        invocation.Fail(
            $"Even {plan.Quantizer.Bits} bits a value miss a recall of {asked}, so nothing was written. "
            + $"{IndexWording.Text(plan.Recall!, "held-out rows")}.\nAsk for less, or use 'lowdim index', which keeps the rows.",
            () => CompressionOutcome.Of(plan, new(rows, plan.Quantizer.Inputs, Bytes: 0, RefinedRows: 0, ExactRows: 0)).Json()
                .With(("bytes", null), ("bytes_per_row", null), ("output", null)));
        return ExitCode.GuaranteeFailed;
    }

    /// <summary>The result of a run that wrote codes. <paramref name="input"/> is given if they stand for all of it.</summary>
    public static void Tell(Invocation invocation, CompressionOutcome outcome, string path, DataFile? input = null)
    {
        var size = outcome.Size;
        if (input?.StoredBytes is long original && size.Bytes >= original)
        {
            invocation.Warn(
                "no-reduction",
                $"The output is no smaller than the input: {Figures.Bytes(size.Bytes)} against {Figures.Bytes(original)}. "
                + (size.RefinedRows > size.Rows / 2 ? "Most rows had to be refined, as rows are close together or have few columns."
                : "Codes pay on many rows of many columns, stored in 2 bytes a value or more."));
        }

        if (outcome.Distortion is { MinRatio: < 1 / CoarseFactor } or { MaxRatio: > CoarseFactor })
        {
            invocation.Warn(
                "coarse-codes",
                $"The codes are too coarse for these rows: {DistortionWording.Range(outcome.Distortion)}. 'compress --eps' refines close "
                + "rows, --scale standard evens out a dominant column, and rows far from a model's need a model of their own.");
        }

        if (outcome.Audit is { BrokenRows: > 0 })
        {
            invocation.Warn("eps-exceeded",
                "The search for close pairs missed some, so others are likely to be outside eps still. --certify mends all.");
        }
        else if (outcome.Audit is not null)
        {
            invocation.Note("There are too many pairs to check quickly, so eps is measured and not certified. --certify checks every one.");
        }

        invocation.Summarize(
            Results.Table([.. outcome.Lines(), ("wrote", $"{size.Rows} x {size.Columns} values to {Results.NameOf(path)}")]),
            () => outcome.Json().With(("dtype", outcome.Header.TypeName), ("output", path)));
    }
}
