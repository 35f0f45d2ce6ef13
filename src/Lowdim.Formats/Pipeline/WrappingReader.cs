namespace Lowdim.Formats;

/// <summary>A reader that changes the blocks of another, which it owns. It starts out with the same schema.</summary>
internal abstract class WrappingReader : FormatReader
{
    protected WrappingReader(FormatReader inner) => (Inner, Schema, Rows) = (inner, inner.Schema, inner.Rows);

    public override bool NumbersSequences => Inner.NumbersSequences;

    protected FormatReader Inner { get; }

    public override long CountRows(RunOptions run) => Rows ?? Inner.CountRows(run);

    public override bool TrySeek(Shard shard)
    {
        bool found = Inner.TrySeek(shard);
        Rows = found ? Inner.Rows : Rows;
        return found;
    }

    public override string PlaceOfRow(long row) => Inner.PlaceOfRow(row);

    public override string PlaceOfColumn(int column) => Inner.PlaceOfColumn(InnerColumnOf(column));

    public override string PlaceOf(long row, int column) => Inner.PlaceOf(row, InnerColumnOf(column));

    public override void Dispose()
    {
        Inner.Dispose();
        base.Dispose();
    }

    protected virtual int InnerColumnOf(int column) => column;
}
