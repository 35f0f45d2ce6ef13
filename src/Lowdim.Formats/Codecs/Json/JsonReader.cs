namespace Lowdim.Formats;

/// <summary>Reads the vectors that stand at one place of a JSON file.</summary>
internal sealed class JsonReader(InputFile input, ReadRequest request) : FormatReader
{
    private const int FailuresNamed = 10;

    private readonly JsonColumns _file = new(input, request);
    private (long FirstRow, List<JsonRow> Rows) _lastBlock = (0, []);

    public override FileColumns FileColumns => _file.Columns;

    private JsonPath Vectors => _file.Paths[Schema.Vector!.Value];

    public override FormatReader Select(Schema schema, Dictionary<int, CategoryCodes> categories)
    {
        Schema = schema.Vector is not null ? schema : throw input.BadOption($"{Setting.Drop} leaves no array of numbers.");
        Columns = ArrayShape.AsMatrix(input, [1, Vectors.Vectors.Length]).Columns;
        if (!_file.IsPlain || Vectors.IsEncoded)
        {
            string keys = Vectors.Levels().Any(level => level.Parent is { IsMap: true }) ? ", one under each key" : "";
            input.Notes.Guess($"the vectors are those at {Excerpt.Of(Vectors.Name)}{keys} ({Setting.Array} overrides)");
        }

        return this;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var source = new JsonRows<T>(input, _file, Schema, countOnly: false);
        using var rows = source.Read(run).GetEnumerator();
        var buffer = new BlockBuffer<T>();
        long failures = 0;
        for (var (first, more) = (0L, true); more; first += _lastBlock.Rows.Count)
        {
            var block = buffer.Dense(Math.Min(blockRows, RowSource.BlockRowsFor(Columns)), Columns);
            List<JsonRow> taken = [];
            for (; taken.Count < block.Rows && (more = rows.MoveNext()); taken.Add(rows.Current))
            {
                source.CopyTo(rows.Current, block.Row(taken.Count));
                if (rows.Current.Failure is not null && ++failures <= FailuresNamed)
                {
                    input.Notes.Warn("failed-record", $"{Describe(rows.Current, first + taken.Count)}, gives a row of missing values");
                }
            }

            if (taken.Count > 0)
            {
                _lastBlock = (first, taken);
                yield return new(block.Slice(0, taken.Count))
                {
                    Ids = Schema.Id is null ? null : taken.ConvertAll(row => row.Id),
                    Labels = Schema.Label is null ? null : taken.ConvertAll(row => row.Label),
                };
            }
        }

        if (failures > FailuresNamed)
        {
            input.Notes.Warn("failed-record", $"{failures} records in all have no vector");
        }
    }

    public override long CountRows(RunOptions run)
    {
        using var source = new JsonRows<float>(input, _file, Schema, countOnly: true);
        return source.Read(run).LongCount();
    }

    // Lines that are put in order must all be seen.
    public override bool TrySeek(Shard shard) =>
        _file.Survey.IsLines && (Vectors.Level != _file.Survey.Top || JsonRows<float>.IndexBeside(Vectors) is null)
        && LineWindow.TrySeek(input, request.Options, shard);

    public override string PlaceOfRow(long row) => row - _lastBlock.FirstRow is >= 0 and long at && at < _lastBlock.Rows.Count
        ? Describe(_lastBlock.Rows[(int)at], row)
        : base.PlaceOfRow(row);

    public override string PlaceOfColumn(int column) => $"value {column + 1} of {Excerpt.Of(Vectors.Name)}";

    private string Describe(JsonRow row, long number)
    {
        string place = _file.Survey.IsLines || _file.IsPlain ? $"line {row.Line}" : $"line {row.Line}, record {number + 1}";
        return row.Failure is null ? place
            : $"{place}{(row.Id == "" ? "" : $" ({Excerpt.Of(row.Id)})")}, which has no vector"
                + (row.Failure == "" ? "" : $" but the message '{Excerpt.Within(row.Failure, longest: 120)}'");
    }
}
