namespace Lowdim.Formats;

/// <summary>Decodes a compressed file. Its ids and labels were settled when it was made, so a column of values is never one.</summary>
internal sealed class CompressedReader : FormatReader
{
    private readonly CompressedRows _file;

    public CompressedReader(InputFile input)
    {
        _file = new(ModelReader.Open(input.OpenSeekable(), input.Name, leaveOpen: false));
        Rows = _file.Rows;
        foreach (var step in _file.Preparation.Scale)
        {
            input.Notes.Warn("scaled-rows", $"its rows were compressed with {Setting.Scale.Is(step)}, which decoding does not undo");
        }

        Schema = new(_file.Columns)
        {
            StoredType = _file.Header.TypeName,
            ColumnNames = _file.Preparation.OutputNames,
            IdName = _file.Header.IdName,
            LabelName = _file.Header.LabelName,
        };
    }

    public override CompressedRows Compressed => _file;

    public override FileColumns FileColumns => base.FileColumns with { HasOwnRoles = true };

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run) =>
        _file.ReadRange<T>(FirstRow, FirstRow + Rows!.Value, blockRows, run).Select(block =>
            block with { Ids = Schema.IdName is null ? null : block.Ids, Labels = Schema.LabelName is null ? null : block.Labels });

    public override bool TrySeek(Shard shard)
    {
        KeepRows(shard.RangeOf(Rows!.Value));
        return true;
    }

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }
}
