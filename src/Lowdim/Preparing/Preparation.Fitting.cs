using System.Numerics;

namespace Lowdim;

public sealed partial class Preparation
{
    private const int ColumnsNamed = 20;

    /// <summary>
    /// Learns what <paramref name="options"/> need from <paramref name="rows"/>. The mean or dropping columns takes one pass
    /// over the rows and standard or idf scaling another; anything else reads nothing.
    /// </summary>
    public static Preparation Fit(RowSource rows, PreparationOptions? options = null, RunOptions? run = null)
    {
        options ??= new();
        if (rows is GenotypeRows || options.MaxSnpMissing != 1 || (options.Scale.Count > 0 && options.Scale.Contains(Scaling.Genotype)))
        {
            return FitGenotypes(rows, options, run ?? RunOptions.Default);
        }

        var fitted = new Preparation(rows.Schema)
        {
            Missing = options.Missing ?? (rows.Schema.ImputesMean ? MissingPolicy.Mean : MissingPolicy.Error),
            Marks = new([.. options.MissingValues]),
            Scale = options.Scale.Count > 0 ? [.. options.Scale] : rows.Schema.HoldsTerms ? [.. options.TextScale] : Array.Empty<Scaling>(),
        };
        fitted.RequireConsistent();
        if (fitted.Missing is MissingPolicy.Mean or MissingPolicy.DropColumns)
        {
            fitted.FitMissing(rows, run);
        }

        for (int i = 0; i < fitted.Scale.Count; i++)
        {
            if (fitted.Scale[i] == Scaling.Standard)
            {
                fitted.FitStandard(rows, run);
            }
            else if (fitted.Scale[i] == Scaling.Idf)
            {
                fitted.Idf = InverseFrequencies.Of(ExtraPass(fitted.Before(Scaling.Idf), rows, Setting.Scale.Is(Scaling.Idf)), run);
            }
        }

        return fitted;
    }

    /// <summary>The same for rows in memory.</summary>
    public static Preparation Fit<T>(RowMatrix<T> rows, PreparationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit(RowSource.Of(rows), options, run);

    private static ColumnMoments Measure(Preparation earlierSteps, RowSource source, Setting asker, RunOptions? run) =>
        ColumnMoments.Of(ExtraPass(earlierSteps, source, asker), $"{asker}", run);

    private static PreparedSource ExtraPass(Preparation earlierSteps, RowSource source, Setting asker)
    {
        source.Spool();
        return source.CanReadAgain
            ? earlierSteps.Apply(source)
            : throw new LowdimException($"{asker} needs a pass of its own over the rows, and this source can be read only once.");
    }

    private void FitMissing(RowSource source, RunOptions? run)
    {
        var raw = Copy();
        (raw.Missing, raw.Scale) = (MissingPolicy.Keep, []);
        var moments = Measure(raw, source, Setting.Missing.Is(Missing), run);
        var columns = Enumerable.Range(0, Inputs);
        if (Missing == MissingPolicy.Mean)
        {
            Means = [.. columns.Select(moments.Mean)];
            WarnOf("empty-columns", [.. columns.Where(moments.IsAllMissing)], "without any value, filled with 0");
            return;
        }

        Dropped = [.. columns.Where(moments.HasMissing)];
        WarnOf("incomplete-columns", Dropped, "with missing values, left out");
        if (Outputs == 0)
        {
            throw Schema.Place.Error(
                $"every column has a missing value. Choose {Setting.Missing.Is(MissingPolicy.Mean)}, {MissingPolicy.Zero} or "
                + $"{MissingPolicy.DropRows}.",
                ErrorCode.MissingValue);
        }
    }

    private Preparation Before(Scaling later)
    {
        var earlier = Copy();
        earlier.Scale = [.. Scale.TakeWhile(step => step != later)];
        return earlier;
    }

    private void FitStandard(RowSource source, RunOptions? run)
    {
        var moments = Measure(Before(Scaling.Standard), source, Setting.Scale.Is(Scaling.Standard), run);
        var columns = Enumerable.Range(0, Outputs);
        Offsets = source.IsSparse ? null : [.. columns.Select(moments.Mean)];

        // A spread in the last bits of the mean is rounding, as from filling a constant column, and must not be blown up.
        bool Varies(int column) => moments.Deviation(column) > 1e-15 * Math.Abs(moments.Mean(column));
        Factors = [.. columns.Select(column => Varies(column) ? 1 / moments.Deviation(column) : 1)];
        if (source.IsSparse)
        {
            Diagnostic warning = source.Schema.HoldsTerms
                ? new("standardized-terms",
                    $"on text, {Setting.Scale.Is(Scaling.Standard)} takes the place of tf-idf and lets the rarest terms weigh most. "
                    + $"It usually does better without")
                : new("sparse-not-centered",
                    $"{Setting.Scale.Is(Scaling.Standard)} does not centre sparse columns, which changes no distance");
            Diagnostics = [.. Diagnostics, warning];
        }
    }

    private void WarnOf(string code, int[] columns, string fate, string thing = "column")
    {
        if (columns.Length > 0)
        {
            string names = English.Some(columns, ColumnsNamed, c => InputNames?[c] ?? $"{Schema.FileColumnOf(c) + 1}");
            Diagnostics = [.. Diagnostics, new(code, $"{English.Count(columns.Length, thing)} {fate}: {names}")];
        }
    }
}
