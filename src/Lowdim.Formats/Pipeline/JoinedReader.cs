namespace Lowdim.Formats;

/// <summary>The rows of several files, one file after another. Named columns are lined up by name.</summary>
internal sealed class JoinedReader : FormatReader
{
    private readonly List<Part> _parts;
    private (Part Part, long FirstRow) _current;

    public JoinedReader(List<InputFile> inputs, List<FormatReader> readers)
    {
        Schema = readers[0].Schema;
        _parts = [.. inputs.Zip(readers, (input, reader) => new Part(input, reader, Match(input, reader.Schema, inputs[0].Name)))];
        _current = (_parts[0], 0);
        Rows = readers.TrueForAll(reader => reader.Rows is not null) ? readers.Sum(reader => reader.Rows) : null;
        IsSparse = readers.TrueForAll(reader => reader.IsSparse);
        StoredType = (readers.Find(reader => reader.Schema.NeedsDouble) ?? readers[0]).StoredType;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var buffer = new BlockBuffer<T>();
        long rows = 0;
        for (int index = 0; index < _parts.Count; index++)
        {
            var part = _parts[index];
            _current = (part, rows);
            foreach (var block in part.Reader.Read<T>(blockRows, ShareOf(run, index)))
            {
                rows += block.Values.Rows;
                var values = part.Order?.Pick(block.Values, buffer) ?? block.Values;
                var ids = part.Reader.NumbersSequences ? [.. block.Ids!.Select(id => $"{part.Input.Name}:{id}")] : block.Ids;
                yield return block with { Values = IsSparse ? values : values.ToDense(), Ids = ids };
            }
        }
    }

    /// <summary>Leaves out all files but these. Their columns stay lined up with those of the very first.</summary>
    public void KeepFiles(int first, int count)
    {
        _parts.RemoveRange(first + count, _parts.Count - first - count);
        _parts.RemoveRange(0, first);
        Rows = _parts.TrueForAll(part => part.Reader.Rows is not null) ? _parts.Sum(part => part.Reader.Rows) : null;
    }

    public override long CountRows(RunOptions run) =>
        _parts.Select((part, index) => part.Reader.CountRows(ShareOf(run, index))).Sum();

    public override string PlaceOfRow(long row) =>
        $"{_current.Part.Input.Name}, {_current.Part.Reader.PlaceOfRow(row - _current.FirstRow)}";

    public override string PlaceOf(long row, int column)
    {
        var (part, firstRow) = _current;
        return $"{part.Input.Name}, {part.Reader.PlaceOf(row - firstRow, part.Order?.SourceOf(column) ?? column)}";
    }

    private RunOptions ShareOf(RunOptions run, int index) =>
        run.Progress is { } whole ? run with { Progress = new Share(whole, index, _parts.Count) } : run;

    private ColumnPicker? Match(InputFile input, Schema other, string firstName)
    {
        const string WayOut = "Files that are read together need the same columns.";
        if (other.Columns != Columns)
        {
            throw input.Mismatch(
                $"it has {English.Count(other.Columns, "column")} of numbers, but {firstName} has {Columns}. {WayOut}");
        }

        if (other.IdName is null != Schema.IdName is null || other.LabelName is null != Schema.LabelName is null)
        {
            var (role, setting) = other.IdName is null != Schema.IdName is null ? ("id", Setting.Id) : ("label", Setting.Label);
            throw input.Mismatch(
                $"either it or {firstName} has {role}s, but not both. Settle that with {setting.Is("COLUMN")} or {setting.Is("none")}.");
        }

        if (Schema.Label?.Name is [_, ..] label && other.Label?.Name is [_, ..] theirs
            && !theirs.Equals(label, StringComparison.OrdinalIgnoreCase))
        {
            input.Notes.Warn(
                "other-label-column", $"the labels are those of '{Excerpt.Of(theirs)}', but in {firstName} those of '{Excerpt.Of(label)}'");
        }

        if (Schema.ColumnNames is not { } firstNames || other.ColumnNames is not { } names || names.SequenceEqual(firstNames))
        {
            return null;
        }

        var places = Enumerable.Range(0, Columns).ToLookup(column => names[column]);
        return firstNames.FirstOrDefault(name => places[name].Count() != 1) is { } unmatched
            ? throw input.Mismatch($"it has no single column '{Excerpt.Of(unmatched)}', as {firstName} does. {WayOut}")
            : firstNames.Distinct().Count() == Columns ? ColumnPicker.Of([.. firstNames.Select(name => places[name].First())])
            : throw input.Mismatch($"its names differ from those of {firstName}, which has one of them twice. {WayOut}");
    }

    private sealed record Part(InputFile Input, FormatReader Reader, ColumnPicker? Order);

    private sealed class Share(IProgress<double> whole, int index, int count) : IProgress<double>
    {
        public void Report(double value) => whole.Report((index + value) / count);
    }
}
