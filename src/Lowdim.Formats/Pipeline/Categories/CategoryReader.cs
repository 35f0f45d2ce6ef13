namespace Lowdim.Formats;

/// <summary>
/// Turns the codes of categories into 0/1 columns. It stands above the joining of files and the cut of a shard, so that it counts
/// unknown values once, in just the rows that are read.
/// </summary>
internal sealed class CategoryReader : WrappingReader
{
    private readonly CategoryExpansion _expansion;
    private readonly ReadNotes _notes;

    public CategoryReader(FormatReader codes, CategoryExpansion expansion, ReadNotes notes)
        : base(codes) => (_expansion, _notes, Schema) = (expansion, notes, expansion.Schema);

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var buffer = new BlockBuffer<T>();
        var unseen = new (long Rows, int? Example)[_expansion.Members.Length];
        Action<int, int> count = (member, code) =>
            unseen[member] = (unseen[member].Rows + 1, unseen[member].Example ?? (code == CategoryCodes.Unkept ? null : code));
        foreach (var block in Inner.Read<T>(blockRows, run))
        {
            var codes = block.Values.ToDense();
            var rows = buffer.Dense(codes.Rows, Columns);
            for (int row = 0; row < codes.Rows; row++)
            {
                _expansion.Expand<T>(codes.Row(row), rows.Row(row), count);
            }

            yield return block with { Values = rows };
        }

        foreach (var (member, (rows, example)) in _expansion.Members.Zip(unseen))
        {
            Report(member, rows, example);
        }
    }

    protected override int InnerColumnOf(int column) => _expansion.SourceOf(column);

    private void Report(CategorySet.Member member, long unseenRows, int? example)
    {
        if (unseenRows > 0)
        {
            string shown = example is int code ? $", such as '{Excerpt.Of(member.Codes.Values[code])}'" : "";
            _notes.Warn(
                "unseen-category",
                $"in {English.Count(unseenRows, "row")}, {member.Column} has a value that the model has not seen{shown}; "
                + $"all its 0/1 columns are 0 there");
        }

        if (member.Codes.Respelled is var (cell, value))
        {
            _notes.Warn(
                "respelled-category", $"in {member.Column}, '{Excerpt.Of(cell)}' is taken as the model's category '{Excerpt.Of(value)}'");
        }
    }
}
