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

        var file = rows as IDescribedSource;
        var fitted = new Preparation(rows.Columns)
        {
            InputNames = file?.ColumnNames,
            Layout = file?.Layout,
            Missing = options.Missing ?? (file?.ImputesMean == true ? MissingPolicy.Mean : MissingPolicy.Error),
            Marks = new([.. options.MissingValues]),
            Scale = options.Scale.Count > 0 ? [.. options.Scale]
                : file?.HoldsTerms == true ? [.. options.TextScale]
                : Array.Empty<Scaling>(),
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
                fitted.Idf = InverseFrequencies.Of(ExtraPass(fitted.Before(Scaling.Idf), rows, "--scale idf"), run);
            }
        }

        return fitted;
    }

    /// <summary>The same for rows in memory.</summary>
    public static Preparation Fit<T>(RowMatrix<T> rows, PreparationOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit(RowSource.Of(rows), options, run);

    private static ColumnMoments Measure(Preparation earlierSteps, RowSource source, string flag, RunOptions? run) =>
        ColumnMoments.Of(ExtraPass(earlierSteps, source, flag), flag, run);

    private static PreparedSource ExtraPass(Preparation earlierSteps, RowSource source, string flag)
    {
        (source as IDescribedSource)?.KeepForRereading();
        return source.CanReadAgain
            ? earlierSteps.Apply(source)
            : throw new LowdimException($"{flag} needs a pass of its own over the rows, and this source can be read only once.");
    }

    private void FitMissing(RowSource source, RunOptions? run)
    {
        var raw = Copy();
        (raw.Missing, raw.Scale) = (MissingPolicy.Keep, []);
        var moments = Measure(raw, source, $"--missing {PreparationNames.Missing[(int)Missing]}", run);
        var columns = Enumerable.Range(0, Inputs);
        if (Missing == MissingPolicy.Mean)
        {
            Means = [.. columns.Select(moments.Mean)];
            WarnOf([.. columns.Where(moments.IsAllMissing)], "without any value, filled with 0");
            return;
        }

        Dropped = [.. columns.Where(moments.HasMissing)];
        WarnOf(Dropped, "with missing values, left out");
        if (Outputs == 0)
        {
            throw new LowdimException(
                $"{Places.NameOf(source)}: every column has a missing value. Choose --missing mean, zero or drop-rows.");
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
        var moments = Measure(Before(Scaling.Standard), source, "--scale standard", run);
        var columns = Enumerable.Range(0, Outputs);
        Offsets = source.IsSparse ? null : [.. columns.Select(moments.Mean)];

        // A spread in the last bits of the mean is rounding, as from filling a constant column, and must not be blown up.
        bool Varies(int column) => moments.Deviation(column) > 1e-15 * Math.Abs(moments.Mean(column));
        Factors = [.. columns.Select(column => Varies(column) ? 1 / moments.Deviation(column) : 1)];
        if (source.IsSparse)
        {
            string warning = source is IDescribedSource { HoldsTerms: true }
                ? "on text, --scale standard takes the place of tf-idf and lets the rarest terms weigh most. It usually does better without"
                : "--scale standard does not centre sparse columns, which changes no distance";
            Warnings = [.. Warnings, warning];
        }
    }

    private void WarnOf(int[] columns, string fate, string thing = "column")
    {
        if (columns.Length > 0)
        {
            string names = Places.Some(columns, ColumnsNamed, c => InputNames?[c] ?? $"{(Layout?.FileColumnOf(c) ?? c) + 1}");
            Warnings = [.. Warnings, $"{Places.Count(columns.Length, thing)} {fate}: {names}"];
        }
    }
}
