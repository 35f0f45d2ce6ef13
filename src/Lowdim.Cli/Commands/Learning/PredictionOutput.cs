using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>Predicts for an input in its precision, and writes the result if an output was named.</summary>
internal sealed class PredictionOutput(Invocation invocation, OutputFlags output, PreparedInput input)
{
    private const string AnswerName = "prediction";
    private const int NamesShown = 4;

    public static void WarnOfUnmarkedSequences(Invocation invocation, PreparedInput input)
    {
        if (input.File.IdName is null)
        {
            invocation.Warn(
                "one-sequence", $"{input.File.Name} has no ids, so all its rows are taken as one sequence. --id names their column.");
        }
    }

    public PredictionScore Predict(Predictor model, AtomicFile? beside = null) =>
        input.UseDouble ? Predict<double>(model, beside) : Predict<float>(model, beside);

    /// <summary>Writes the state of each frame, and returns their number.</summary>
    public long Decode(HiddenMarkovModel model)
    {
        var run = invocation.Step("Decoding");
        var paths = Warned(input.UseDouble ? model.Decode<double>(input.Source, run) : model.Decode<float>(input.Source, run));
        var options = OptionsFor(["state"], AnswerOf(model));
        return input.UseDouble ? Write<double>(options, [paths], run, null) : Write<float>(options, [paths], run, null);
    }

    private static string? AnswerOf(Predictor model) => model.Classes is not null ? "class" : model is MixtureModel ? "Gaussian" : null;

    private PredictionScore Predict<T>(Predictor model, AtomicFile? beside)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var run = invocation.Step("Predicting");
        var blocks = model.Predict<T>(input.Source, run).Select(Warned);
        if (!output.IsGiven(invocation))
        {
            return PredictionScore.Measure(model, blocks);
        }

        var score = new PredictionScore(model);
        IEnumerable<Predictions> Scored()
        {
            foreach (var block in blocks)
            {
                score.Add(block);
                yield return block;
            }

            // Ambiguous labels are refused here, before the output is in place.
            _ = score.RootMeanSquareError;
        }

        Write<T>(OptionsFor(model.ValueNames, AnswerOf(model)), Scored(), run, beside);
        return score;
    }

    private Predictions Warned(Predictions block)
    {
        invocation.Warn(block.Diagnostics);
        return block;
    }

    /// <param name="names">The columns of numbers.</param>
    /// <param name="answer">What the last column holds, if there is one.</param>
    private WriteOptions OptionsFor(IReadOnlyList<string> names, string? answer)
    {
        // A writer would speak of labels, which reads as if only the input's were lost.
        string path = output.PathOf(invocation)!;
        var format = FormatRegistry.ForOutput(path, output.FormatName(invocation));
        if (answer is not null && format.Writes?.HasFlag(WriteAbilities.Labels) != true)
        {
            invocation.Warn(
                "prediction-not-written",
                $"{Results.NameOf(path)}: the predicted {answer} is not in the file, as the {format.Name} format holds only the numbers "
                + $"({English.Some(names, NamesShown)}). Write csv or parquet to get it.");
            answer = null;
        }

        return new(names.Count) { ColumnNames = names, IdName = input.File.IdName, LabelName = answer is null ? null : AnswerName };
    }

    private long Write<T>(WriteOptions options, IEnumerable<Predictions> blocks, RunOptions run, AtomicFile? beside)
        where T : unmanaged, IFloatingPointIeee754<T> => output.Write(invocation, options, blocks.Select(block =>
        {
            var values = block.Values.Copy<T>();
            return values.Values.Span.ContainsAny(T.PositiveInfinity, T.NegativeInfinity)
                ? throw new LowdimException("A result is too large for float32. Give --dtype float64.")
                : new RowBlock<T>(values) { Ids = block.Ids, Labels = block.Answers };
        }), run, beside);
}
