namespace Lowdim;

/// <summary>A file or a part of one, and the errors there. Their text gives the cause and the way out, and starts in lower case.</summary>
internal abstract class Place
{
    public abstract string Name { get; }

    public static Place Of(string name) => new Named(name);

    /// <summary>A part of it, such as "line 7, column 3".</summary>
    public Place At(string part) => Of($"{Name}, {part}");

    public LowdimException Error(Phrase text, string code = ErrorCode.BadInput, Exception? cause = null) =>
        new(new Diagnostic(code, text, Name), cause);

    public LowdimException BadOption(Phrase text) => Error(text, ErrorCode.BadOption);

    public LowdimException Ambiguous(Phrase text) => Error(text, ErrorCode.Ambiguous);

    public LowdimException Mismatch(Phrase text) => Error(text, ErrorCode.Mismatch);

    public LowdimException Damaged(Phrase text, Exception? cause = null) => Error(text, ErrorCode.Damaged, cause);

    public LowdimException Unsupported(Phrase text) => Error(text, ErrorCode.Unsupported);

    public LowdimException PastLimit(Phrase text) => Error(text, ErrorCode.PastLimit);

    private sealed class Named(string name) : Place
    {
        public override string Name => name;
    }
}
