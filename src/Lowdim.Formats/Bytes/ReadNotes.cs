namespace Lowdim.Formats;

/// <summary>What a reader tells the user, as clauses without the file's name or a full stop. Repeats are kept once.</summary>
internal sealed class ReadNotes
{
    private readonly List<Diagnostic> _guesses = [];
    private readonly List<Diagnostic> _warnings = [];
    private readonly List<Diagnostic> _leftOut = [];
    private string _prefix = "";

    public Diagnostic[] Guesses => Copy(_guesses);

    public Diagnostic[] Warnings => Copy(_warnings);

    public Diagnostic[] LeftOut => Copy(_leftOut);

    /// <summary>A choice that the file did not spell out. Name the setting that overrides it.</summary>
    public void Guess(Phrase text) => Add(_guesses, new("guess", text));

    /// <summary>Something that may make the result wrong. It can come at any time, from any thread.</summary>
    public void Warn(string code, Phrase text) => Add(_warnings, new(code, _prefix + text));

    /// <summary>Data that is not read though the user did not drop it, as "column 3 (name), which holds text".</summary>
    public void LeaveOut(Phrase text) => Add(_leftOut, new("left-out", text));

    /// <summary>The same lists for one of several files, whose warnings then name it.</summary>
    public ReadNotes About(string file)
    {
        var view = (ReadNotes)MemberwiseClone();
        view._prefix = $"in {file}, ";
        return view;
    }

    private static Diagnostic[] Copy(List<Diagnostic> notes)
    {
        lock (notes)
        {
            return [.. notes];
        }
    }

    private static void Add(List<Diagnostic> notes, Diagnostic note)
    {
        lock (notes)
        {
            if (!notes.Exists(other => other.Message == note.Message))
            {
                notes.Add(note);
            }
        }
    }
}
