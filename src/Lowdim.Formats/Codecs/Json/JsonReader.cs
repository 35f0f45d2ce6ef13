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
        new JsonFrame(_file.Survey.Top).Check(input, Vectors, schema.Id is null ? null : _file.Paths[schema.Id.Index], request.Options);
        if (!_file.IsPlain || Vectors.IsEncoded)
        {
            string keys = Vectors.Levels().Any(level => level.Parent is { IsMap: true }) ? ", one under each key" : "";
            input.Notes.Guess($"the vectors are those at {Excerpt.Of(Vectors.Name)}{keys} ({Setting.Array} overrides)");
        }

        if (Vectors.Parent is { IsMap: true, Parent: null } && !Vectors.IsEncoded && request.Model?[Convention.Array] != Vectors.Name
            && request.Options is { Transpose: false, ArrayName: null })
        {
            input.Notes.Warn("keys-as-rows", $"each key is read as a row ({Setting.Array.Is(Vectors.Name)} confirms that). If the keys are "
                + $"columns, as from to_dict('list'), give {Setting.Transpose}");
        }

        // A model drops a table's columns by position, and the places of an envelope would stand for the wrong ones.
        Schema = _file.IsPlain ? Schema : Schema with { NonFeatures = [.. schema.NonFeatures.Except(schema.Dropped)] };
        return this;
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var source = new JsonRows<T>(input, request.Options, _file, Schema, countOnly: false);
        using var rows = source.Read(run).GetEnumerator();
        var buffer = new BlockBuffer<T>();
        var (failures, lacksId) = (0L, false);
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

                if (!lacksId && (lacksId = Schema.Id is not null && rows.Current is { Id: "", Failure: null }))
                {
                    input.Notes.Warn("missing-id", $"{Describe(rows.Current, first + taken.Count)} has no id. Such rows get an empty one");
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
        using var source = new JsonRows<float>(input, request.Options, _file, Schema, countOnly: true);
        return source.Read(run).LongCount();
    }

    // Lines that are put in order must all be seen, and an action must stay with its record.
    public override bool TrySeek(Shard shard) =>
        _file.Survey is { IsLines: true, HasActions: false }
        && !JsonRoles.Indices(Vectors, _file.Survey).Any(index => index.Level == _file.Survey.Top)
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
