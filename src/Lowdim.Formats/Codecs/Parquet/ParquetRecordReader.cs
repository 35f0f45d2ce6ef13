using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace Lowdim.Formats;

/// <summary>Reads a Parquet file: vectors a few pages at a time, other fields a row group at a time.</summary>
internal sealed class ParquetRecordReader : RecordReader
{
    private readonly LibraryCall _library;
    private readonly ParquetReader _file;
    private readonly DataField?[] _leaves;
    private readonly DataField[]?[] _sparkVectors;
    private Range _groups = Range.All;

    public ParquetRecordReader(InputFile input, ReadOptions options)
        : base(input, options)
    {
        _library = new(input, "Parquet");
        var bytes = input.OpenSeekable();
        _file = _library.Run(() => LibraryCall.Wait(() => ParquetReader.CreateAsync(bytes)));
        _file.Metadata!.Schema.ForEach(ParquetColumn.MarkOwnTypes);
        var fields = _library.Run(() => _file.Schema.Fields);
        _leaves = [.. fields.Select(LeafOf)];
        _sparkVectors = [.. fields.Select(PartsOfSparkVector)];
        IsIndex = _library.Run(() => PandasIndex.In(_file.CustomMetadata.GetValueOrDefault(PandasIndex.Key)));
        Rows = _file.Metadata.NumRows;
        if (_file.Metadata.RowGroups.Exists(group => group.NumRows is < 0 or > int.MaxValue)
            || _file.Metadata.RowGroups.Sum(group => group.NumRows) != Rows)
        {
            throw input.Damaged($"its row groups do not add up to its {Rows} rows. The file is damaged: copy it again.");
        }

        Fields = [.. fields.Select((field, at) => ParquetColumn.Describe(field.Name, _sparkVectors[at]?[^1] ?? _leaves[at]))];
    }

    public override bool TrySeek(Shard shard)
    {
        var groups = _file.Metadata!.RowGroups;
        if (groups.Count < shard.Count)
        {
            return false;
        }

        var (start, end) = shard.RangeOf(groups.Count);
        _groups = (int)start..(int)end;
        KeepRows((groups.Take((int)start).Sum(group => group.NumRows), groups.Take((int)end).Sum(group => group.NumRows)));
        return true;
    }

    protected override IEnumerable<Batch> Batches(RunOptions run) =>
        _library.Run(() => _file.RowGroups).Take(_groups).Where(group => group.RowCount > 0).SelectMany(group => BatchesOf(group, run));

    private static DataField? LeafOf(Field field) => (field is ListField list ? list.Item : field) as DataField;

    private static DataField[]? PartsOfSparkVector(Field field) =>
        field is StructField { Fields: var parts } && parts.Select(part => part.Name).SequenceEqual(SparkVectors.FieldNames)
        && parts.Select(
            LeafOf).ToArray() is [{ MaxRepetitionLevel: 0 }, { MaxRepetitionLevel: 0 }, { MaxRepetitionLevel: 1 }, not null] leaves
            ? [.. leaves.OfType<DataField>()]
            : null;

    private static ColumnMetaData MetadataOf(ParquetRowGroupReader group, DataField leaf) => group.GetMetadata(leaf)!.MetaData!;

    private IEnumerable<Batch> BatchesOf(ParquetRowGroupReader group, RunOptions run)
    {
        Dictionary<int, FieldValues> decoded = [];
        FieldValues Whole(int field) =>
            decoded.GetValueOrDefault(field) ?? (decoded[field] = _library.Run(() =>
                _sparkVectors[field]?.Select(part => Decode(group, part, run)).ToArray() is [var type, var size, var indices, var values]
                    ? new SparkVectors(type, size, indices, values)
                    : Decode(group, _leaves[field]!, run)));

        using var pieces = Schema.Vector is int vector && _leaves[vector] is { } leaf
            ? _library.Run(() => ReadNumbers(group, leaf, run)?.GetEnumerator())
            : null;
        if (pieces is null)
        {
            yield return new((int)group.RowCount, Whole);
            yield break;
        }

        int first = 0;
        while (_library.Run(pieces.MoveNext) && (first += pieces.Current.Lists!.Length) <= group.RowCount)
        {
            int[] rows = [.. Enumerable.Range(first - pieces.Current.Lists.Length, pieces.Current.Lists.Length)];
            yield return new(
                rows.Length, field => field == Schema.Vector ? pieces.Current : _library.Run(() => Whole(field).Pick(rows)));
        }

        if (first != group.RowCount)
        {
            throw Input.Damaged($"a row group of {group.RowCount} rows holds {first} lists. The file is damaged: copy it again.");
        }
    }

    private IEnumerable<FieldValues>? ReadNumbers(ParquetRowGroupReader group, DataField leaf, RunOptions run, int batchValues = 1 << 21) =>
        new ParquetNumbers(Input.Open(run.Silent), MetadataOf(group, leaf), leaf, batchValues).Read();

    private FieldValues Decode(ParquetRowGroupReader group, DataField leaf, RunOptions run)
    {
        run.CancellationToken.ThrowIfCancellationRequested();
        if (MetadataOf(group, leaf).Encodings.Contains(Encoding.DELTA_BYTE_ARRAY))
        {
            // The library returns wrong text for it, without an error.
            throw Input.Unsupported($"the field {Excerpt.Of(leaf.Name)} has the encoding DELTA_BYTE_ARRAY, which is not read. "
                + $"Leave it out with {Setting.Drop}, or save the file with the default settings.");
        }

        long count = MetadataOf(group, leaf).NumValues;
        return count == group.RowCount || (leaf.MaxRepetitionLevel > 0 && count <= Array.MaxLength)
            ? ReadNumbers(group, leaf, run, batchValues: int.MaxValue)?.Single() ?? new ParquetColumn(group, leaf, (int)count).Decode()
            : throw new InvalidDataException($"a row group of {group.RowCount} rows claims {count} values of {leaf.Name}");
    }
}
