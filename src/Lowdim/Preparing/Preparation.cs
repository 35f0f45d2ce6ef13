using System.Numerics;

namespace Lowdim;

/// <summary>
/// All that happens to rows between a file and a transform: which columns are read, what becomes of missing values, and
/// scaling. It is fitted once and saved with a model, so that new data is treated exactly like the old. Infinity is always
/// an error.
/// </summary>
/// <example>
/// <code>
/// var preparation = Preparation.Fit(data, new() { Missing = MissingPolicy.Mean, Scale = [Scaling.Standard] });
/// RowSource prepared = preparation.Apply(data);
/// </code>
/// </example>
public sealed partial class Preparation
{
    private Preparation(Schema schema) => Schema = schema;

    /// <summary>The number of columns that it takes.</summary>
    public int Inputs => Schema.Columns;

    /// <summary>The number of columns that it gives.</summary>
    public int Outputs => Inputs - Dropped.Length;

    /// <summary>The names of the input columns, if the fitted data had names. Named columns are matched by them.</summary>
    public IReadOnlyList<string>? InputNames => Schema.ColumnNames;

    /// <summary>The names of the output columns, if the fitted data had names.</summary>
    public IReadOnlyList<string>? OutputNames =>
        InputNames is { } names && Dropped.Length > 0 ? [.. KeptColumns().Select(column => names[column])] : InputNames;

    /// <summary>What becomes of missing values.</summary>
    public MissingPolicy Missing { get; private set; }

    /// <summary>The numbers that mark a missing value, besides NaN.</summary>
    public IReadOnlyList<double> MissingValues => Marks.Numbers;

    /// <summary>The scaling steps, in order.</summary>
    public IReadOnlyList<Scaling> Scale { get; private set; } = [];

    /// <summary>The 0-based input columns that <see cref="MissingPolicy.DropColumns"/> or a filter of SNPs leaves out.</summary>
    public IReadOnlyList<int> DroppedColumns => Dropped.AsReadOnly();

    /// <summary>Whether a row without missing values can come out different from how it went in.</summary>
    public bool ChangesValues => Scale.Count > 0 || Dropped.Length > 0;

    /// <summary>Whether <see cref="Invert{T}"/> works, which it does unless rows are scaled to unit length.</summary>
    public bool CanInvert => !Scale.Contains(Scaling.Unit);

    /// <summary>What fitting found that the user should know. It is not saved.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private set; } = [];

    /// <summary>Whether it came from a model file, so that advice must not ask for what only fitting can do.</summary>
    internal bool IsLoaded { get; private set; }

    /// <summary>That of the fitted data.</summary>
    internal Schema Schema { get; private set; }

    internal MissingMarks Marks { get; private set; } = new([]);

    internal int[] Dropped { get; private set; } = [];

    // These three have one value for each output column.
    internal double[]? Means { get; private set; }

    internal double[]? Offsets { get; private set; }

    internal double[]? Factors { get; private set; }

    internal InverseFrequencies? Idf { get; private set; }

    /// <summary>A preparation that only checks the width and that every value is finite.</summary>
    public static Preparation None(int columns)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, 1);
        return new(new(columns));
    }

    /// <summary>The rows of a source, prepared as they are read.</summary>
    /// <exception cref="LowdimException">The columns do not match those of the fitted data.</exception>
    public PreparedSource Apply(RowSource rows) => new(this, rows);

    /// <summary>The prepared rows: <paramref name="rows"/> itself if nothing had to change, else a new matrix.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    public RowMatrix<T> Apply<T>(RowMatrix<T> rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var prepared = Apply(rows.AsSource());
        return !ChangesValues && Marks.AreAbsentAndFinite(rows, run ?? RunOptions.Default) ? rows : prepared.ReadAll<T>(run).Values;
    }

    /// <summary>Undoes the scaling of prepared rows. Filled values stay filled, and dropped columns stay away.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <returns><paramref name="rows"/> itself if there is no scaling, else a new matrix.</returns>
    /// <exception cref="LowdimException"><see cref="CanInvert"/> is false, or a value overflows.</exception>
    public DenseMatrix<T> Invert<T>(DenseMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, Outputs, nameof(rows));
        if (!CanInvert)
        {
            throw new LowdimException(
                $"{Setting.Scale.Is(Scaling.Unit)} forgets the length of each row, so this model cannot be inverted.");
        }

        if (Scale.Count == 0)
        {
            return rows;
        }

        var result = rows.Copy<T>();
        foreach (var step in Scale.Reverse())
        {
            if (step is Scaling.Standard or Scaling.Genotype)
            {
                Scaler.Standardize(result, Offsets, Factors!, undo: true);
            }
            else if (step == Scaling.Idf)
            {
                Idf!.Apply(result, new() { Threads = 1 }, undo: true);
            }
            else
            {
                Scaler.UndoLog1p(result.Values.Span);
            }
        }

        return result.FindNonFinite() is null
            ? result
            : throw new LowdimException($"Undoing the scaling gives a value that is too large for {Precision.NameOf<T>()}.");
    }

    /// <summary>The preparation as a formula, or null if it has a step other than standard or genotype scaling.</summary>
    internal AffineForm? ToAffine() => Scale is [] or [Scaling.Standard or Scaling.Genotype]
        ? new(Dropped.Length == 0 ? null : [.. KeptColumns()], Offsets?.AsReadOnly(), Factors?.AsReadOnly())
        : null;

    /// <summary>The same preparation with another treatment of the missing values in new data.</summary>
    /// <param name="policy">The new policy. It can be the mean only if that was fitted.</param>
    /// <param name="moreMissingValues">Further numbers that mark a missing value.</param>
    public Preparation WithMissing(MissingPolicy policy, IReadOnlyList<double>? moreMissingValues = null)
    {
        if (policy != Missing && (policy is MissingPolicy.DropColumns || (policy is MissingPolicy.Mean && Means is null)))
        {
            throw LowdimException.BadOption(
                $"The model was not fitted with {Setting.Missing.Is(policy)}. Fit it again so, or choose {MissingPolicy.Zero} or "
                + $"{MissingPolicy.DropRows}.");
        }

        var copy = Copy();
        (copy.Missing, copy.Marks) = (policy, new([.. MissingValues, .. moreMissingValues ?? []]));
        copy.RequireConsistent();
        return copy;
    }

    /// <summary>The same preparation, matching columns by position whatever their names.</summary>
    public Preparation WithoutNames()
    {
        var copy = Copy();
        copy.Schema = Schema with { ColumnNames = null };
        return copy;
    }

    private Preparation Copy() => (Preparation)MemberwiseClone();

    private IEnumerable<int> KeptColumns() =>
        Enumerable.Range(0, Inputs).Where(column => Array.BinarySearch(Dropped, column) < 0);

    private void RequireConsistent()
    {
        if (Scale.Count > 0 && (Missing == MissingPolicy.Keep || Scale.Distinct().Count() < Scale.Count))
        {
            throw Missing == MissingPolicy.Keep
                ? LowdimException.BadOption($"{Setting.Missing.Is(MissingPolicy.Keep)} cannot go with {Setting.Scale}.")
                : LowdimException.BadOption($"{Setting.Scale} takes each step only once.");
        }

        if (MissingValues.Count > 0 && !MissingValues.All(double.IsFinite))
        {
            throw new LowdimException($"{Setting.MissingValues} takes finite numbers. NaN always counts as missing.");
        }
    }
}
