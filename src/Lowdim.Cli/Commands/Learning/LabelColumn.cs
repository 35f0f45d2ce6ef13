using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>Says where the labels of an input stand, when something is wrong with them. Training sees only their values.</summary>
internal sealed class LabelColumn(Invocation invocation, PreparedInput input)
{
    private const int MinToJudge = 5;
    private const double NearlyAll = 0.9;

    private DataFile File => input.File;

    private string Column =>
        File.Schema.Label is { } column ? $", {column}" : File.LabelName is { } name ? $", column {Excerpt.Of(name)}" : "";

    /// <summary>Runs <paramref name="learn"/>, and puts the place before an error that is about the labels.</summary>
    public TResult Explain<TResult>(Func<TResult> learn)
    {
        try
        {
            return learn();
        }
        catch (LowdimException error) when (LabelFault.Of(error) is { } fault)
        {
            var (place, cause) = fault.Label is { } label && FindRow(label) is { } row
                ? (row, fault.Cause) : (File.Name, error.Diagnostic.Text);
            throw Place.Of(place + Column).Error(cause.AsClause(), ErrorCode.BadLabels, error);
        }
    }

    public void WarnOfLoneClasses(int classes, long count, string thing)
    {
        if (count >= MinToJudge && classes >= NearlyAll * count)
        {
            invocation.Warn(
                "labels-like-ids",
                $"{File.Name}{Column}: {classes} classes for {English.Count(count, thing)}, so the labels look like ids or quantities. "
                + "Is --label right?");
        }
    }

    // A reader knows the lines of its last block only, so the file is read again up to that row.
    private string? FindRow(string label)
    {
        bool dropsRows = input.Preparation.Missing == MissingPolicy.DropRows;
        long first = 0;
        foreach (var block in File.CanReadAgain ? File.Read<double>(File.BlockRows, invocation.Step("Reading")) : [])
        {
            for (int row = 0; row < block.Values.Rows; row++)
            {
                if (block.Labels?[row] == label && !(dropsRows && IsIncomplete(block.Values.Stored(row))))
                {
                    return File.PlaceOfRow(first + row);
                }
            }

            first += block.Values.Rows;
        }

        return null;
    }

    private bool IsIncomplete(Span<double> values) => Array.Exists(values.ToArray(), value => input.Preparation.Marks.Match(value));
}
