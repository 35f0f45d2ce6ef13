using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads a text format that has one dense row on each line that is not blank.</summary>
internal abstract class LineRowReader(InputFile input, ReadOptions options) : FormatReader
{
    private BlockLines _lastBlock = new(0);

    protected InputFile Input => input;

    protected MergeWatch Merges { get; } = new(input.Notes);

    /// <summary>How many lines that are not blank precede the rows.</summary>
    protected virtual int HeaderLines => 0;

    public sealed override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var lines = OpenRows(run);
        var buffer = new BlockBuffer<T>();
        long count = 0;
        var places = new BlockLines(0);
        for (bool more = true; more; places = places.Next())
        {
            var block = buffer.Dense(Math.Min(blockRows, RowSource.BlockRowsFor(Columns)), Columns);
            List<string> ids = [];
            List<string> labels = [];
            while (ids.Count < block.Rows && (more = TryReadFilled(lines, out var line)))
            {
                if (count == Rows)
                {
                    throw lines.Error($"there are more rows than the {Rows} that the header gives. Correct the header.");
                }

                var (id, label) = ReadRow(lines, line, block.Row(ids.Count));
                count++;
                places.Add(lines.LineNumber);
                ids.Add(id ?? "");
                labels.Add(label ?? "");
            }

            if (ids.Count > 0)
            {
                _lastBlock = places;
                yield return new(block.Slice(0, ids.Count))
                {
                    Ids = Schema.IdName is null ? null : ids,
                    Labels = Schema.LabelName is null ? null : labels,
                };
            }
        }

        if (count < Rows)
        {
            throw lines.Damaged(
                $"the file ends after {count} of the {Rows} rows that its header gives. Copy it again, or correct the header.");
        }
    }

    public sealed override long CountRows(RunOptions run)
    {
        using var lines = OpenRows(run);
        long count = 0;
        while (TryReadFilled(lines, out _))
        {
            count++;
        }

        return count;
    }

    public sealed override bool TrySeek(Shard shard) => HeaderLines == 0 && Rows is null && LineWindow.TrySeek(input, options, shard);

    public sealed override string PlaceOfRow(long row) => _lastBlock.PlaceOf(row) ?? base.PlaceOfRow(row);

    protected static bool TryReadFilled(LineReader lines, out ReadOnlySpan<byte> line)
    {
        while (lines.TryRead(out line))
        {
            if (line.ContainsAnyExcept((byte)' ', (byte)'\t'))
            {
                return true;
            }
        }

        return false;
    }

    protected abstract (string? Id, string? Label) ReadRow<T>(LineReader lines, ReadOnlySpan<byte> line, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>;

    private LineReader OpenRows(RunOptions run)
    {
        var lines = new LineReader(TextInput.Open(input, options, run), input);
        for (int i = 0; i < HeaderLines; i++)
        {
            TryReadFilled(lines, out _);
        }

        return lines;
    }
}
