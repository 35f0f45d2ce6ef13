using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads a text table: chunks are parsed on all threads, and their rows handed on in order.</summary>
internal class TableReader : FormatReader
{
    private const int ChunksForEachThread = 8;
    private const int WaveBytes = 1 << 24;

    // Enough text to be worth a task, and little enough to stay in a core's cache.
    private const int UsualChunkBytes = 1 << 18;

    private readonly ReadOptions _options;
    private readonly TablePlan _plan;
    private BlockLines _lastBlock = new(0);

    public TableReader(InputFile input, ReadOptions options)
    {
        _options = options;
        _plan = new(input, options, Facts);
        ChunkBytes = (int)Math.Min(Math.Clamp(3L * _plan.RowBytes, UsualChunkBytes, WaveBytes), _plan.WholeLength ?? WaveBytes);
        Select(_plan.Selection);
        if (_plan.VectorColumn is not null)
        {
            (Columns, ColumnNames) = (_plan.Columns, null);
        }

        NumbersSequences = options.IdsNameSequences && IdName is null;
        IdName = NumbersSequences ? "sequence" : IdName;
    }

    /// <summary>
    /// The text in a chunk. Long rows get more, since the check for merged values compares the rows of a chunk.
    /// </summary>
    public int ChunkBytes { get; init; }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        int expectedRows = _plan.WholeLength is null ? Math.Min(blockRows, RowSource.BlockRowsFor(Columns)) : 0;
        var block = new RowCollector<T>(Columns, sparse: false, expectedRows);
        var lines = new BlockLines(0);
        var merges = new MergeCheck(_plan.Input.Notes, PlaceOfColumn);
        var sequences = NumbersSequences ? new SequenceNumbers() : null;
        foreach (var (chunk, firstLine) in ReadChunks<T>(run, countOnly: false))
        {
            var rows = sequences is null ? chunk.Block : chunk.Block with { Ids = sequences.Next(chunk.Rows, chunk.BlankLines) };
            merges.Check(rows.Values, chunk.InDouble);
            for (int first = 0, count; first < chunk.Rows; first += count)
            {
                count = Math.Min(chunk.Rows - first, blockRows - block.Rows);
                block.Add(rows, first, count);
                for (int row = first; row < first + count; row++)
                {
                    lines.Add(firstLine + chunk.RowLines[row]);
                }

                if (block.Rows == blockRows)
                {
                    (_lastBlock, lines) = (lines, lines.Next());
                    yield return block.ToBlock();
                    block.Clear();
                }
            }
        }

        if (block.Rows > 0)
        {
            _lastBlock = lines;
            yield return block.ToBlock();
        }
    }

    public override long CountRows(RunOptions run)
    {
        long rows = 0;
        foreach (var (chunk, _) in ReadChunks<float>(run, countOnly: true))
        {
            rows += chunk.Rows;
        }

        return rows;
    }

    // A cut inside a quoted cell fails in the shard before it, as an open quote. Files that start with such cells are not cut.
    public override bool TrySeek(Shard shard) =>
        !NumbersSequences && !StartsWithCellsOfSeveralLines() && LineWindow.TrySeek(_plan.Input, _options, shard, _plan.Start.Offset);

    public override string PlaceOfRow(long row) => _lastBlock.PlaceOf(row) ?? base.PlaceOfRow(row);

    public override string PlaceOfColumn(int column) =>
        _plan.VectorColumn is int vector ? $"{_plan.Selection.Describe(vector)}, item {column + 1}" : base.PlaceOfColumn(column);

    private bool StartsWithCellsOfSeveralLines()
    {
        ReadOnlySpan<byte> head = TextInput.ReadHead(_plan.Input, _options, UsualChunkBytes);
        head = head[..Math.Max(0, head.LastIndexOf((byte)'\n'))];
        foreach (var line in head.Split((byte)'\n'))
        {
            if (head[line].Count((byte)'"') % 2 == 1)
            {
                return true;
            }
        }

        return false;
    }

    private IEnumerable<(TableChunk<T> Chunk, long FirstLine)> ReadChunks<T>(RunOptions run, bool countOnly)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var text = TextInput.Open(_plan.Input, _options, run);
        using var reader = new ChunkReader(text, _plan.Separator, ChunkBytes);
        bool whole = _plan.Input.Window is null;
        text.ReadExactly(new byte[whole ? _plan.Start.Offset : 0]);
        long wanted = run.Threads == 1 || _plan.WholeLength <= ChunkBytes ? 1 : (long)run.Threads * ChunksForEachThread;
        var wave = new TableChunk<T>[Math.Clamp(WaveBytes / ChunkBytes, 1, wanted)];
        var topics = new HashSet<string>();
        for (long line = whole ? _plan.Start.Line : 1; ;)
        {
            ParseWave(wave, reader, run, countOnly);
            foreach (var chunk in wave)
            {
                if (chunk.IsEmpty)
                {
                    yield break;
                }

                chunk.Findings.Report(line, topics);
                yield return (chunk, line);
                line += chunk.Lines;
            }
        }
    }

    // A thread reads its own chunk, so that reading and unpacking overlap with the parsing on the others.
    private void ParseWave<T>(TableChunk<T>[] wave, ChunkReader reader, RunOptions run, bool countOnly)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int next = 0;
        Work.For(wave.Length, run.Silent, _ =>
        {
            TableChunk<T> chunk;
            lock (reader)
            {
                chunk = wave[next++] ??= new(_plan);
                chunk.Fill(reader);
            }

            chunk.Parse(countOnly);
        });
    }
}
