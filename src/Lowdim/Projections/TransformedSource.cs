using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The rows of another source after a transform.</summary>
internal sealed class TransformedSource(RowSource source, Transform transform) : RowSource
{
    private const long MaxBlockBytes = 48 << 20;

    public RowSource Source => source;

    public Transform Transform => transform;

    public override int Columns => transform.Outputs;

    public override long? Rows => source.Rows;

    public override bool IsSparse => false;

    public override bool CanReadAgain => source.CanReadAgain;

    internal override Schema Schema => field ??= source.Schema.Derive(Columns, isSparse: false);

    internal override Executor Executor => field ??= source.Executor.After(Stage.Transform, transform.Embed);

    public override long CountRows(RunOptions? run = null) => source.CountRows(run);

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockRows, 1);
        run ??= RunOptions.Default;
        return Executor.WriteRows<T>(run.Part(0, 0.9)) is { } parts
            ? parts.Read<T>(Math.Min(blockRows, parts.BlockRows), run.Part(0.9, 0.1))
            : ReadBeside<T>(blockRows, run).Select(both => both.Transformed);
    }

    /// <summary>Each block before and after the transform.</summary>
    public IEnumerable<(RowBlock<T> Original, RowBlock<T> Transformed)> ReadBeside<T>(int maxRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long rowBytes = ((source.IsSparse ? 0L : source.Columns) + Columns) * Unsafe.SizeOf<T>();
        long wanted = source.IsSparse ? source.BlockRows : Math.Max(source.BlockRows, transform.EfficientRows<T>(run));
        int blockRows = (int)Math.Clamp(Math.Min(wanted, MaxBlockBytes / rowBytes), 1, maxRows);
        DenseMatrix<T>? buffer = null;
        long firstRow = 0;
        foreach (var block in source.Read<T>(blockRows, run))
        {
            if (buffer is null || buffer.Rows < block.Values.Rows)
            {
                buffer = DenseMatrix<T>.Uninitialized(buffer is null ? block.Values.Rows : blockRows, Columns);
            }

            var result = buffer.Slice(0, block.Values.Rows);
            transform.ApplyBlock(block.Values, result, firstRow, run.Silent);
            firstRow += result.Rows;
            yield return (block, block with { Values = result });
        }
    }
}
