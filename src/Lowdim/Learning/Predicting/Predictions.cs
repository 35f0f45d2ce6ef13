namespace Lowdim;

/// <summary>What a <see cref="Predictor"/> says of some rows, or of some sequences.</summary>
/// <param name="Values">A row of numbers for each, named by <see cref="Predictor.ValueNames"/>.</param>
public sealed record Predictions(DenseMatrix<double> Values)
{
    /// <summary>The predicted class of each, or the 1-based component of a mixture. It is null where the answer is a number.</summary>
    public IReadOnlyList<string>? Answers { get; init; }

    /// <summary>The name of each, if the source has names.</summary>
    public IReadOnlyList<string>? Ids { get; init; }

    /// <summary>The true label of each, if the source has labels.</summary>
    public IReadOnlyList<string>? TrueLabels { get; init; }

    /// <summary>How many rows are far from all that the model learnt from, so that their predictions mean little.</summary>
    public int FarRows { get; internal init; }

    /// <summary>Knows which of the <see cref="TrueLabels"/> are missing.</summary>
    internal MissingLabels MissingLabels { get; init; } = MissingLabels.Unmarked;

    /// <summary>What the user should know of how the rows were taken.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; } = [];

    internal static Diagnostic FarWarning(long far, long? rows) => new(
        "far-rows",
        $"{(rows is { } all ? $"{far} of {English.Count(all, "row")}" : English.Count(far, "row"))} {(far == 1 ? "is" : "are")} far from "
        + $"all the training rows, so the predictions there mean little. Check the units and columns, or train on such data too.");

    /// <summary>Answers with the name whose value is greatest. Further values may follow those of the names.</summary>
    internal static Predictions OfGreatest(DenseMatrix<double> values, IReadOnlyList<string> names) => new(values)
    {
        Answers = [.. Enumerable.Range(0, values.Rows).Select(row => names[LogSpace.IndexOfGreatest(values.Row(row)[..names.Count])])],
    };

    /// <summary>The values and answers of several blocks as one.</summary>
    internal static Predictions Join(IReadOnlyList<Predictions> blocks, int columns)
    {
        var all = new RowCollector<double>(columns, sparse: false, blocks.Sum(block => block.Values.Rows));
        foreach (var block in blocks)
        {
            all.Add(new(block.Values) { Labels = block.Answers }, 0, block.Values.Rows);
        }

        var joined = all.ToBlock();
        return new(joined.Values.ToDense()) { Answers = joined.Labels, FarRows = blocks.Sum(block => block.FarRows) };
    }
}
