namespace Lowdim.Formats;

/// <summary>A document on each line that is not blank.</summary>
internal sealed class LineDocuments(InputFile input, ReadOptions options) : DocumentSource
{
    public override bool TrySeek(Shard shard) => options.SkipLines is null && LineWindow.TrySeek(input, options, shard);

    public override IEnumerable<DocumentTag> Read(TextList.Builder texts, RunOptions run)
    {
        using var lines = new LineReader(TextInput.Open(input, options, run), input);
        long skipped = options.SkipLines ?? 0;
        for (long expected = skipped + 1; TryReadFilled(lines, input, out var line);)
        {
            if (lines.LineNumber <= skipped)
            {
                continue;
            }

            if (lines.LineNumber != expected++)
            {
                input.Notes.Warn("blank-lines", "blank lines are not documents, so the rows are not numbered as the lines are");
            }

            Add(texts, line, input.Notes);
            yield return new(lines.LineNumber);
        }
    }
}
