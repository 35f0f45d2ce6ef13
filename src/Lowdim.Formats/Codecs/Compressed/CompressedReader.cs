namespace Lowdim.Formats;

/// <summary>Decodes a compressed file. Its ids and labels were settled when it was made, so a column of values is never one.</summary>
internal sealed class CompressedReader : FormatReader
{
    private const string None = "none";

    private readonly ColumnPicker? _picker;

    public CompressedReader(InputFile input, ReadOptions options)
    {
        File = new(ModelReader.Open(input.OpenSeekable(), input.Name, leaveOpen: false));
        (Rows, StoredType) = (File.Rows, File.Header.TypeName);
        IdName = Confirm(input, "id", options.Id, File.Header.IdName, "first");
        LabelName = Confirm(input, "label", options.Label, File.Header.LabelName, "last");
        var values = options with
        {
            Id = None,
            Label = None,
            SavedLayout = options.SavedLayout is { } saved ? saved with { Id = null, Label = null } : null,
        };
        Select(new(input, values, File.Columns, File.Preparation.OutputNames));
        _picker = Selection!.Others.IsEmpty ? null : ColumnPicker.Without(File.Columns, Selection.Others.ToArray());
    }

    public CompressedRows File { get; }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        var buffer = new BlockBuffer<T>();
        return File.ReadRange<T>(FirstRow, FirstRow + Rows!.Value, blockRows, run).Select(block =>
            new RowBlock<T>(_picker?.Pick(block.Values, buffer) ?? block.Values)
            {
                Ids = IdName is null ? null : block.Ids,
                Labels = LabelName is null ? null : block.Labels,
            });
    }

    public override bool TrySeek(Shard shard)
    {
        KeepRows(shard.RangeOf(Rows!.Value));
        return true;
    }

    public override void Dispose()
    {
        File.Dispose();
        base.Dispose();
    }

    // What named the column in the original table names it here too.
    private static string? Confirm(InputFile input, string role, string? asked, string? stored, string place) =>
        asked is null || (stored is not null && (asked == place || asked.Equals(stored, StringComparison.OrdinalIgnoreCase))) ? stored
        : asked == None ? null
        : throw input.Error(stored is null
            ? $"it holds no {role}s, and a rounded value cannot serve as one. Name the {role} column when compressing."
            : $"its {role}s are called '{Excerpt.Of(stored)}', not '{Excerpt.Of(asked)}'. They are read without being named.");
}
