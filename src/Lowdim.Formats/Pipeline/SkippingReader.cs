namespace Lowdim.Formats;

/// <summary>A shard of a file that cannot seek: its rows are counted, and those before the shard are read and passed over.</summary>
internal sealed class SkippingReader : WrappingReader
{
    private readonly long _total;

    public SkippingReader(FormatReader inner, Shard shard, RunOptions run)
        : base(inner) => KeepRows(shard.RangeOf(_total = inner.CountRows(run)));

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        long first = 0, end = FirstRow + Rows!.Value;
        foreach (var block in Inner.Read<T>(blockRows, run))
        {
            int from = (int)Math.Clamp(FirstRow - first, 0, block.Values.Rows), to = (int)Math.Clamp(end - first, 0, block.Values.Rows);
            if (from < to)
            {
                yield return block.Slice(from, to - from);
            }

            // The last shard reads on, since damage such as a wrong checksum shows only at the end.
            if ((first += block.Values.Rows) >= end && end < _total)
            {
                yield break;
            }
        }
    }

    public override string PlaceOfRow(long row) => base.PlaceOfRow(FirstRow + row);

    public override string PlaceOf(long row, int column) => base.PlaceOf(FirstRow + row, column);
}
