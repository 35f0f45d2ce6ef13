namespace Lowdim;

/// <summary>
/// Data, a file or a request that Lowdim cannot work with. The message is written for the end user: it names the place,
/// the cause and, where there is one, the way out.
/// </summary>
public class LowdimException : Exception
{
    /// <summary>Creates the exception from a message for the end user.</summary>
    public LowdimException(string message, Exception? innerException = null)
        : this(new Diagnostic(ErrorCode.BadInput, message), innerException)
    {
    }

    internal LowdimException(Phrase text, Exception? innerException = null)
        : this(new Diagnostic(ErrorCode.BadInput, text), innerException)
    {
    }

    internal LowdimException(Diagnostic diagnostic, Exception? innerException = null)
        : base(diagnostic.Message, innerException) => Diagnostic = diagnostic;

    /// <summary>The error's code, place and facts.</summary>
    public Diagnostic Diagnostic { get; }

    internal static LowdimException BadOption(Phrase text) => new(new Diagnostic(ErrorCode.BadOption, text));
}

/// <summary>The kinds of error. docs/library.md explains them.</summary>
internal static class ErrorCode
{
    public const string BadInput = "bad-input";
    public const string BadOption = "bad-option";
    public const string BadLabels = "bad-labels";
    public const string NoSuchColumn = "no-such-column";
    public const string MissingValue = "missing-value";
    public const string Ambiguous = "ambiguous";
    public const string Mismatch = "mismatch";
    public const string Damaged = "damaged";
    public const string Unsupported = "unsupported";
    public const string PastLimit = "past-limit";
}
