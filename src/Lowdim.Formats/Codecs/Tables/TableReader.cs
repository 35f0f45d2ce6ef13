using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Reads a text table: chunks are parsed on all threads, and their rows handed on in order.</summary>
internal class TableReader : FormatReader
{
    private const int ChunksForEachThread = 8;
    private const int WaveBytes = 1 << 24;

    // Enough text to be worth a task, and little enough to stay in a core's cache.
    private const int UsualChunkBytes = 1 << 18;

    private readonly InputFile _input;
    private readonly ReadRequest _request;
    private TableOutline? _outline;
    private TablePlan _plan = null!;
    private BlockLines _lastBlock = new(0);

    public TableReader(InputFile input, ReadRequest request) => (_input, _request, _outline) = (input, request, new(input, request));

    public override FileColumns FileColumns => _outline!.Describe();

    public override bool NumbersSequences => _request.Options.IdsNameSequences && Schema.Id is null;

    /// <summary>The text in a chunk. Long rows get more, since the check for merged values compares the rows of a chunk.</summary>
    public int ChunkBytes { get; set; }

    public override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        (_plan, _outline) = (new(_outline!, schema, categories, _input, _request), null);
        ChunkBytes = (int)Math.Min(Math.Clamp(3L * _plan.RowBytes, UsualChunkBytes, WaveBytes), _plan.WholeLength ?? WaveBytes);
        Schema = _plan.Schema;
        Schema = NumbersSequences ? Schema with { IdName = "sequence" } : Schema;
        return this;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        int expectedRows = _plan.WholeLength is null ? Math.Min(blockRows, RowSource.BlockRowsFor(Columns)) : 0;
        var block = new RowCollector<T>(Columns, sparse: false, expectedRows);
        var lines = new BlockLines(0);
        var merges = new MergeCheck(_input.Notes, PlaceOfColumn);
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
        !NumbersSequences && !StartsWithCellsOfSeveralLines() && LineWindow.TrySeek(_input, _request.Options, shard, _plan.Start.Offset);

    public override string PlaceOfRow(long row) => _lastBlock.PlaceOf(row) ?? base.PlaceOfRow(row);

    private bool StartsWithCellsOfSeveralLines()
    {
        ReadOnlySpan<byte> head = TextInput.ReadHead(_input, _request.Options, UsualChunkBytes);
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
        var text = TextInput.Open(_input, _request.Options, run);
        using var reader = new ChunkReader(text, _plan.Separator, ChunkBytes);
        bool whole = _input.Window is null;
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
