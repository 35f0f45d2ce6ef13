namespace Lowdim;

/// <summary>Passes on the rows of another source as they are, once they are found finite, and counts those outside a region.</summary>
internal sealed class WatchedSource(RowSource source, TrainingRegion? region = null) : RowSource
{
    private int _farRows;

    public override int Columns => source.Columns;

    public override long? Rows => source.Rows;

    public override bool IsSparse => source.IsSparse;

    public override bool CanReadAgain => source.CanReadAgain;

    internal override Schema Schema => source.Schema;

    /// <summary>The number of far rows that were read since the last call.</summary>
    public int TakeFarRows() => Interlocked.Exchange(ref _farRows, 0);

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        // A reader that takes any number of rows gets the usual block, as it does from a transform.
        long first = 0;
        foreach (var block in source.Read<T>(blockRows == int.MaxValue ? BlockRows : blockRows, run))
        {
            Finite.Require(block.Values, first);
            _farRows += region?.CountFar(block.Values, run ?? RunOptions.Default) ?? 0;
            first += block.Rows;
            yield return block;
        }
    }
}
