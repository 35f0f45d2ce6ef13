using System.Text;

namespace Lowdim.Formats;

/// <summary>Documents in columns of a Parquet or Arrow file. A row's number stands for its line.</summary>
internal sealed class BatchDocuments : RecordDocuments
{
    private readonly RecordReader _file;

    public BatchDocuments(RecordReader file, InputFile input, ReadRequest request, IReadOnlyList<string> textFields)
        : base(input, request) => Resolve(textFields, (_file = file).FileColumns);

    public override bool TrySeek(Shard shard) => _file.TrySeek(shard);

    protected override IEnumerable<long> ReadRecords(RunOptions run)
    {
        int?[] wanted = [.. Schema.TextColumns, Schema.Id?.Index, Schema.Label?.Index];
        long number = _file.FirstRow;
        foreach (var (rows, columns) in _file.ReadColumns(field => wanted.Contains(field), run))
        {
            for (int row = 0; row < rows; row++)
            {
                Fields.Clear();
                foreach (var column in columns)
                {
                    Fields.Add(Encoding.UTF8.GetBytes(column?.TextAt(row) ?? ""));
                }

                yield return ++number;
            }
        }
    }
}
