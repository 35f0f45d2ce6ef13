namespace Lowdim.Formats;

/// <summary>
/// The error and the warnings of one chunk. Chunks are parsed side by side, so one does not know its first line, and keeps
/// its findings until <see cref="Report"/> is told.
/// </summary>
internal sealed class ChunkFindings(TablePlan plan)
{
    private readonly List<(string Code, int Line, Phrase Text)> _warnings = [];
    private Func<long, Exception>? _failure;

    /// <summary>The 0-based line of the chunk that findings are about.</summary>
    public int Line { get; set; }

    public bool HasFailed => _failure is not null;

    public void Clear()
    {
        _warnings.Clear();
        _failure = null;
    }

    /// <summary>Fails with what <paramref name="errorAt"/> makes of the line's number in the file. Returns false.</summary>
    public bool Fail(Func<long, Exception> errorAt)
    {
        int line = Line;
        _failure = first => errorAt(first + line);
        return false;
    }

    public bool FailAtCell(int column, Phrase message, Phrase? onFirstLine = null) =>
        Fail(line => plan.Input.At($"line {line}, {plan.Schema.Describe(column)}").Error(
        line == plan.WidthLine ? message + (onFirstLine ?? "") : message));

    public void FailOnCount(int cells) => Fail(line => plan.Input.At($"line {line}").Error(
        $"the row has {English.Count(cells, "cell")}, but line {plan.WidthLine} has {plan.Targets.Length}. Correct or remove "
        + $"the row, or give {Setting.Separator} if cells are not parted by {TableErrors.NameOf(plan.Separator)}."));

    public bool HasWarning(string code)
    {
        foreach (var warning in _warnings)
        {
            if (warning.Code == code)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Keeps the first warning with a code. Its text follows "line 7".</summary>
    public void Warn(string code, Phrase text)
    {
        if (!HasWarning(code))
        {
            _warnings.Add((code, Line, text));
        }
    }

    /// <summary>Throws the error, if there is one, and gives the warnings with codes that are not yet in the set.</summary>
    public void Report(long firstLine, HashSet<string> codes)
    {
        if (_failure is not null)
        {
            throw _failure(firstLine);
        }

        foreach (var (code, line, text) in _warnings)
        {
            if (codes.Add(code))
            {
                plan.Input.Notes.Warn(code, $"line {firstLine + line} {text}");
            }
        }
    }
}
