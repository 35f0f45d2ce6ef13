using System.Numerics;

namespace Lowdim;

/// <summary>
/// A file that a <see cref="CompressionPlan"/> wrote. As a source it gives the decoded rows with their ids and labels, and a search
/// scans its codes without decoding them. It serves any number of threads at once.
/// </summary>
/// <example><code>
/// using var small = CompressedRows.Load("small.lowdim");
/// Neighbor[] nearest = small.Search&lt;float&gt;(query, top: 10);
/// </code></example>
public sealed partial class CompressedRows : RowSource, IDisposable
{
    internal const string TypeName = "compressed";

    private readonly CodeFileReader _file;

    // Null while the blocks are left in the file.
    private readonly CodeBlock[]? _loaded;

    internal CompressedRows(ModelReader file, bool load = false)
    {
        _file = new(file);
        if (load)
        {
            using (_file)
            {
                _loaded = [.. Enumerable.Range(0, _file.Blocks).Select(_file.ReadBlock)];
            }
        }

        Ids = Header.IdName is null ? null : new BlockTexts(_file, block => _loaded?[block].Ids ?? _file.ReadTexts("ids", block));
        Labels =
            Header.LabelName is null ? null : new BlockTexts(_file, block => _loaded?[block].Labels ?? _file.ReadTexts("labels", block));
    }

    /// <inheritdoc/>
    public override int Columns => Size.Columns;

    /// <inheritdoc/>
    public override long? Rows => Size.Rows;

    /// <inheritdoc/>
    public override bool IsSparse => false;

    /// <summary>Its counts of rows and bytes.</summary>
    public CompressedSize Size => _file.Size;

    /// <summary>What made the codes.</summary>
    public Quantizer Quantizer => Header.Quantizer;

    /// <summary>What was done to the rows before they were encoded, and is done to queries. Decoding does not undo it.</summary>
    public Preparation Preparation => Header.Preparation;

    /// <summary>The eps that the rows were refined for, if any. Only with a <see cref="Certificate"/> is it sure to hold.</summary>
    public double? Eps => Header.Eps;

    /// <summary>The record that every pair of decoded rows was checked, if they were. It holds in the file's own precision.</summary>
    public Certificate? Certificate => Header.Certificate;

    /// <summary>The recall on held-out rows, if the width was chosen for one.</summary>
    public MeasuredRecall? Recall => Header.Recall;

    /// <summary>Whether the decoded rows hold more than <see cref="float"/> does.</summary>
    public bool NeedsDouble => Header.IsDouble;

    /// <summary>The name of each row, if they have names.</summary>
    public IReadOnlyList<string>? Ids { get; }

    /// <summary>The label of each row, if they have labels.</summary>
    public IReadOnlyList<string>? Labels { get; }

    internal CodeFileHeader Header => _file.Header;

    /// <summary>Opens a file of any size. Every reading and every search goes through it block by block, in flat memory.</summary>
    /// <exception cref="LowdimException">The file is something else, or is damaged. Damage in a block shows when that is read.</exception>
    public static CompressedRows Open(string path) => new(ModelReader.Open(path));

    /// <summary>Reads a file into memory, for many searches. The first search by each metric lays the codes out once more.</summary>
    /// <exception cref="LowdimException">The file is something else, or is damaged.</exception>
    public static CompressedRows Load(string path) => new(ModelReader.Open(path), load: true);

    /// <inheritdoc cref="Load(string)"/>
    public static CompressedRows Load(Stream stream) => new(ModelReader.Open(stream), load: true);

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        Precision.Require<T>();
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        return ReadRange<T>(0, Size.Rows, blockRows, run ?? RunOptions.Default);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => _file.Dispose();

    /// <summary>Opens a file after comparing all of it with its checksums.</summary>
    internal static CompressedRows OpenVerified(string path)
    {
        var rows = Open(path);
        try
        {
            _ = rows.Blocks(RunOptions.Default).Count();
            return rows;
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    /// <summary>Writes the files that the shards of one job made as the one file that a single run gives.</summary>
    internal static CompressedSize Join(IReadOnlyList<string> parts, Stream stream, RunOptions run)
    {
        CodeFileWriter? writer = null;
        for (int i = 0; i < parts.Count; i++)
        {
            using var part = Open(parts[i]);
            writer ??= new(stream, part.Header);
            foreach (var block in part.Blocks(run.Part((double)i / parts.Count, 1.0 / parts.Count)))
            {
                writer.Add(block);
            }
        }

        return writer!.Finish();
    }

    internal IEnumerable<RowBlock<T>> ReadRange<T>(long start, long end, int blockRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var buffer = new BlockBuffer<T>();
        for (long next = start; next < end;)
        {
            var block = BlockAt((int)(next / Header.BlockRows));
            for (int first = (int)(next % Header.BlockRows), count; first < block.Rows && next < end; first += count, next += count)
            {
                count = (int)Math.Min(Math.Min(blockRows, block.Rows - first), end - next);
                var values = buffer.Dense(count, Columns);
                block.Decode(first, values, run.Silent);
                yield return new(values) { Ids = Slice(block.Ids, first, count), Labels = Slice(block.Labels, first, count) };
            }

            run.Progress?.Report((double)(next - start) / (end - start));
        }
    }

    private static string[]? Slice(IReadOnlyList<string>? texts, int first, int count) =>
        texts is null ? null : [.. Enumerable.Range(first, count).Select(row => texts[row])];

    private CodeBlock BlockAt(int number) => _loaded?[number] ?? _file.ReadBlock(number);

    private IEnumerable<CodeBlock> Blocks(RunOptions run)
    {
        for (int number = 0; number < _file.Blocks; number++)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            yield return BlockAt(number);
            run.Progress?.Report((number + 1.0) / _file.Blocks);
        }
    }
}
