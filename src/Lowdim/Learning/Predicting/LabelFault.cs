namespace Lowdim;

/// <summary>Marks an error as one of the labels, so that a caller who knows their file can name the place.</summary>
/// <param name="Label">The label of the first row at fault, or null if no single row is.</param>
/// <param name="Cause">The message as it reads after that row's place.</param>
internal sealed record LabelFault(string? Label, string Cause)
{
    public static LowdimException Error(string message, string? label = null, string? cause = null) =>
        new(message) { Data = { [nameof(LabelFault)] = new LabelFault(label, cause ?? message) } };

    public static LabelFault? Of(LowdimException error) => error.Data[nameof(LabelFault)] as LabelFault;
}
