using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// The rows of another source after a <see cref="Preparation"/>. Every value is finite, unless missing ones are to be kept.
/// A block that needs no change is passed on without a copy.
/// </summary>
public sealed class PreparedSource : RowSource
{
    private readonly Preparation _preparation;
    private readonly RowSource _source;
    private readonly ColumnPicker? _match;
    private readonly ColumnPicker? _keep;

    internal PreparedSource(Preparation preparation, RowSource source)
    {
        (_preparation, _source) = (preparation, source);
        preparation.Marks.RequireStoredIn(source);
        Array.ForEach(source.Schema.Categories, column => column.RequireApartFrom(preparation.MissingValues));
        _match = SchemaMatch.Find(source.Schema, preparation.Schema, preparation.IsForGenotypes);
        AbsentColumns = _match is { HasGaps: true } ? PlacesInSource().Count(place => place < 0) : 0;
        _keep = preparation.Dropped.Length == 0 ? null : ColumnPicker.Without(preparation.Inputs, preparation.Dropped);
    }

    /// <inheritdoc/>
    public override int Columns => _preparation.Outputs;

    /// <inheritdoc/>
    public override long? Rows => DropsRows ? null : _source.Rows;

    /// <summary>Sparse data stays sparse, unless means that were fitted on dense data have to be subtracted.</summary>
    public override bool IsSparse => _source.IsSparse && _preparation.Offsets is null;

    /// <inheritdoc/>
    public override bool CanReadAgain => _source.CanReadAgain;

    /// <summary>How many values were missing, in the last complete reading.</summary>
    public long MissingValues { get; private set; }

    /// <summary>How many rows had a missing value, in the last complete reading.</summary>
    public long RowsWithMissingValues { get; private set; }

    /// <summary>How many of the SNPs that the preparation gives are not in the source at all. They count as missing.</summary>
    public int AbsentColumns { get; }

    /// <summary>Whether all rows are packed genotypes in memory, which <see cref="ReadPacked"/> gives in one piece.</summary>
    internal bool IsPackedInMemory => _source is GenotypeRows && _preparation.KeepsCodes;

    internal Preparation Preparation => _preparation;

    internal override Schema Schema => field ??= _source.Schema.Derive(Columns, IsSparse)
        .With(Convention.MissingWords, string.Join('\n', [.. _preparation.Schema.MissingWords, .. _source.Schema.MissingWords])) with
    {
        MissingNumbers = [.. _source.Schema.MissingNumbers, .. _preparation.MissingValues],
        DropsIncompleteRows = DropsRows || _source.Schema.DropsIncompleteRows,
    };

    internal override Executor Executor => field ??= _source.Executor.After(Stage.Prepare, _preparation.Write);

    private bool DropsRows => _preparation.Missing == MissingPolicy.DropRows;

    /// <inheritdoc/>
    public override long CountRows(RunOptions? run = null) =>
        Rows ?? Executor.CountShards(run ?? RunOptions.Default)?.Sum() ?? (DropsRows ? base.CountRows(run) : _source.CountRows(run));

    /// <inheritdoc/>
    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
    {
        var pass = new Pass<T>(this, run ?? RunOptions.Default);
        foreach (var block in _source.Read<T>(blockRows, run))
        {
            if (pass.Prepare(block) is { Values.Rows: > 0 } prepared)
            {
                yield return prepared;
            }
        }

        pass.Finish();
    }

    /// <summary>A source whose values are known to be finite.</summary>
    internal static PreparedSource Checked(RowSource rows) => rows as PreparedSource ?? Preparation.None(rows.Columns).Apply(rows);

    /// <summary>The rows as packed genotypes, or null if they cannot be had so. Nothing is read until the runs are.</summary>
    internal IEnumerable<PreparedSnps>? ReadPacked(RunOptions run) =>
        Executor.IsLocal && _source.ReadGenotypes(run) is { } blocks && _preparation.KeepsCodes ? PreparePacked(blocks, run) : null;

    internal override RowBlock<T>? SeekRows<T>(IReadOnlyList<long> numbers, RunOptions run) =>
        _match is null && !_preparation.ChangesValues && _preparation.Missing == MissingPolicy.Error
        && _source.SeekRows<T>(numbers, run) is { } picked && _preparation.Marks.AreAbsentAndFinite(picked.Values, run)
            ? picked
            : null;

    private IEnumerable<PreparedSnps> PreparePacked(IEnumerable<GenotypeBlock> blocks, RunOptions run)
    {
        int[] places = PlacesInSource();
        long missing = 0, rows = 0;
        foreach (var snps in blocks.Select(block => new PreparedSnps(block, _preparation, places)))
        {
            int[] gaps = snps.CountMissing(run);
            (missing, rows) = (missing + gaps.Sum(count => (long)count), rows + gaps.Count(count => count > 0));
            yield return snps;
        }

        (MissingValues, RowsWithMissingValues) = (missing, rows);
    }

    private int[] PlacesInSource() =>
        _match?.Sources() is { } sources ? Array.ConvertAll(_preparation.KeptInputs, input => sources[input]) : _preparation.KeptInputs;

    /// <summary>One reading of the source, with its buffers and counts.</summary>
    private sealed class Pass<T>(PreparedSource owner, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly Preparation _preparation = owner._preparation;
        private readonly BlockBuffer<T> _matched = new();
        private readonly BlockBuffer<T> _changed = new();
        private readonly List<int> _completeRows = [];
        private RowCollector<T>? _collector;
        private long _firstRow;
        private long _rowsRead;
        private long _missing;
        private long _rowsWithMissing;
        private string? _firstRefused;

        /// <summary>The prepared block, or null once a missing value was refused and the rest are only counted.</summary>
        public RowBlock<T>? Prepare(RowBlock<T> block)
        {
            (_firstRow, _rowsRead) = (_rowsRead, _rowsRead + block.Values.Rows);
            var values = owner._match?.Pick(block.Values, _matched) ?? block.Values;
            values = owner._keep?.Pick(values, _changed) ?? values;
            bool clean = _preparation.Marks.AreAbsentAndFinite(values, run);
            if (ReferenceEquals(values, block.Values) && (!clean || _preparation.Scale.Count > 0))
            {
                values = values.CopyInto(_changed);
            }

            _completeRows.Clear();
            if (!clean)
            {
                TreatMissing(values);
            }

            if (_firstRefused is not null)
            {
                return null;
            }

            block = ReferenceEquals(values, block.Values) ? block : block with { Values = values };
            block = clean || !owner.DropsRows ? block : CompleteRowsOf(block);
            return _preparation.Scale.Count == 0 ? block : block with { Values = Scale(block.Values) };
        }

        public void Finish()
        {
            (owner.MissingValues, owner.RowsWithMissingValues) = (_missing, _rowsWithMissing);
            if (_firstRefused is not null)
            {
                string others = _missing == 1 ? "" : $", the first of {_missing} in {English.Count(_rowsWithMissing, "row")}";
                var choices = _preparation.IsLoaded || _preparation.Missing != MissingPolicy.Error
                    ? Phrase.Of($"{Setting.Missing.Is(MissingPolicy.Zero)} or {MissingPolicy.DropRows}, or fit the model with "
                        + $"{Setting.Missing.Is(MissingPolicy.Mean)}")
                    : Phrase.Of($"{Setting.Missing.Is(MissingPolicy.Mean)}, {MissingPolicy.Zero}, {MissingPolicy.DropRows} or "
                        + $"{MissingPolicy.DropColumns}");
                throw Place.Of(_firstRefused).Error($"the value is missing (or NaN){others}. Choose {choices}.", ErrorCode.MissingValue);
            }

            if (owner.DropsRows && _rowsRead > 0 && _rowsWithMissing == _rowsRead)
            {
                throw owner.Schema.Place.Error(
                    $"every row has a missing value. Choose {Setting.Missing.Is(MissingPolicy.Mean)}, {MissingPolicy.Zero} or "
                    + $"{MissingPolicy.DropColumns}.",
                    ErrorCode.MissingValue);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void TreatMissing(RowMatrix<T> block)
        {
            var marks = _preparation.Marks;
            double[]? means = _preparation.Missing == MissingPolicy.Mean ? _preparation.Means : null;
            var filler = _preparation.Missing == MissingPolicy.Keep ? T.NaN : T.Zero;
            bool refuses = _preparation.Missing is MissingPolicy.Error or MissingPolicy.DropColumns;
            for (int row = 0; row < block.Rows; row++)
            {
                var values = block.Stored(row);
                var columns = block.StoredColumns(row);
                long before = _missing;
                for (int i = 0; i < values.Length; i++)
                {
                    if (marks.Match(values[i]))
                    {
                        _missing++;
                        _firstRefused ??= refuses ? PlaceOf(row, columns.At(i)) : null;
                        values[i] = means is null ? filler : T.CreateTruncating(means[columns.At(i)]);
                    }

                    if (T.IsInfinity(values[i]) && _firstRefused is null)
                    {
                        throw TooLarge(PlaceOf(row, columns.At(i)), "is infinite or");
                    }
                }

                _rowsWithMissing += _missing > before ? 1 : 0;
                if (_missing == before && owner.DropsRows)
                {
                    _completeRows.Add(row);
                }
            }
        }

        private RowBlock<T> CompleteRowsOf(RowBlock<T> block)
        {
            _collector ??= new(owner.Columns, owner._source.IsSparse);
            _collector.Clear();
            _completeRows.ForEach(row => _collector.Add(block, row, 1));
            return _collector.ToBlock();
        }

        private RowMatrix<T> Scale(RowMatrix<T> values)
        {
            values = owner.IsSparse ? values : values.ToDense();
            foreach (var step in _preparation.Scale)
            {
                switch (step)
                {
                    case Scaling.Standard or Scaling.Genotype:
                        Scaler.Standardize(values, _preparation.Offsets, _preparation.Factors!);
                        break;
                    case Scaling.Unit:
                        Scaler.ToUnitLength(values);
                        break;
                    case Scaling.Idf:
                        _preparation.Idf!.Apply(values, run);
                        break;
                    default:
                        Scaler.Log1p(values.Stored());
                        break;
                }

                if (values.FindNonFinite() is var (row, column))
                {
                    string place = PlaceOf(_completeRows.Count > 0 ? _completeRows[row] : row, column);
                    throw step == Scaling.Log1p
                        ? Place.Of(place).Error(
                            $"the value is -1 or less where it meets {Setting.Scale.Is(Scaling.Log1p)}, which needs more.")
                        : TooLarge(place, "becomes, when scaled,");
                }
            }

            return values;
        }

        private static LowdimException TooLarge(string place, string verb) => Place.Of(place).Error(
            $"the value {verb} too large for {Precision.NameOf<T>()}. Correct it"
            + (typeof(T) == typeof(float) ? Phrase.Of($", or give {Setting.DoublePrecision} if it is finite.") : "."));

        private string PlaceOf(int row, int column)
        {
            column = owner._keep?.SourceOf(column) ?? column;
            column = owner._match?.SourceOf(column) ?? column;
            return column < 0 ? $"{owner.Schema.Name}, at a SNP that it lacks" : owner._source.PlaceOf(_firstRow + row, column);
        }
    }
}
