namespace Lowdim;

/// <summary>An error in the labels. A caller who knows their file can name the place.</summary>
/// <param name="Label">The label of the first row at fault, or null if no single row is.</param>
/// <param name="Cause">The message as it reads after that row's place.</param>
internal sealed record LabelFault(string? Label, Phrase Cause)
{
    public static LowdimException Error(Phrase text, string? label = null, Phrase? cause = null) =>
        new(new Diagnostic(ErrorCode.BadLabels, text)) { Data = { [nameof(LabelFault)] = new LabelFault(label, cause ?? text) } };

    public static LabelFault? Of(LowdimException error) => error.Data[nameof(LabelFault)] as LabelFault;
}
