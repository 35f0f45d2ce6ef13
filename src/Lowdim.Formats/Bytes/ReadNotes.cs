namespace Lowdim.Formats;

/// <summary>What a reader tells the user, as clauses without the file's name or a full stop. Repeats are kept once.</summary>
internal sealed class ReadNotes
{
    private readonly List<string> _guesses = [];
    private readonly List<string> _warnings = [];
    private readonly List<string> _leftOut = [];
    private string _prefix = "";

    public string[] Guesses => Copy(_guesses);

    public string[] Warnings => Copy(_warnings);

    public string[] LeftOut => Copy(_leftOut);

    /// <summary>A choice that the file did not spell out. Name the flag that overrides it.</summary>
    public void Guess(string text) => Add(_guesses, text);

    /// <summary>Something that may make the result wrong. It can come at any time, from any thread.</summary>
    public void Warn(string text) => Add(_warnings, _prefix + text);

    /// <summary>Data that is not read though the user did not drop it, as "column 3 (name), which holds text".</summary>
    public void LeaveOut(string text) => Add(_leftOut, text);

    /// <summary>The same lists for one of several files, whose warnings then name it.</summary>
    public ReadNotes About(string file)
    {
        var view = (ReadNotes)MemberwiseClone();
        view._prefix = $"in {file}, ";
        return view;
    }

    private static string[] Copy(List<string> notes)
    {
        lock (notes)
        {
            return [.. notes];
        }
    }

    private static void Add(List<string> notes, string text)
    {
        lock (notes)
        {
            if (!notes.Contains(text))
            {
                notes.Add(text);
            }
        }
    }
}
