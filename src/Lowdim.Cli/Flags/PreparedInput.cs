using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>An open input with its preparation. It tells the user what was guessed, left out or filled in.</summary>
internal sealed class PreparedInput : IDisposable
{
    private readonly Invocation _invocation;

    private PreparedInput(Invocation invocation, DataFile file, Preparation preparation, RowSource rows, bool useDouble) =>
        (_invocation, File, Preparation, Source, UseDouble) = (invocation, file, preparation, preparation.Apply(rows), useDouble);

    public DataFile File { get; }

    public Preparation Preparation { get; }

    /// <summary>The prepared rows.</summary>
    public PreparedSource Source { get; }

    /// <summary>Whether to compute in double: as <c>--dtype</c> says, else as the stored type needs.</summary>
    public bool UseDouble { get; }

    public string TypeName => PrecisionFlag.NameOf(UseDouble);

    /// <summary>Takes over <paramref name="file"/>, and tells what reading it has shown so far.</summary>
    public static PreparedInput Of(
        Invocation invocation, DataFile file, Func<RunOptions, Preparation> prepare, bool? useDouble = null) =>
        Of(invocation, file, run => (prepare(run), file), useDouble);

    /// <summary>The same where fitting loads the file's rows into another source.</summary>
    public static PreparedInput Of(
        Invocation invocation, DataFile file, Func<RunOptions, (Preparation, RowSource)> prepare, bool? useDouble)
    {
        try
        {
            foreach (string path in file.Paths.Concat(file.CompanionPaths))
            {
                invocation.Paths.AddInput(path);
            }

            if (file.Notes.Guesses is [_, ..] guesses)
            {
                invocation.Note($"{file.Name}: {string.Join("; ", guesses.Select(FlagWording.WithFlags))}.");
            }

            WarnOf(invocation, file);
            var (preparation, rows) = prepare(invocation.Step("Measuring"));
            var input = new PreparedInput(invocation, file, preparation, rows, useDouble ?? file.NeedsDouble);
            if (input.Source.AbsentColumns is > 0 and int absent)
            {
                invocation.Warn(
                    "absent-snps",
                    $"{file.Name}: it lacks {absent} of the model's {input.Source.Columns} SNPs. They count as missing, which pulls the "
                    + "scores toward the centre by about that share.");
            }

            invocation.WarnAbout(file.Name, input.Preparation.Diagnostics);
            return input;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Lets the rows be read more than once, unless they are in memory already.</summary>
    public void KeepForRereading()
    {
        if (!Source.CanReadAgain)
        {
            File.KeepForRereading();
        }
    }

    /// <summary>How to write rows that come from this input, so that its ids and labels travel with them.</summary>
    public WriteOptions OptionsFor(RowSource rows) =>
        new(rows.Columns) { Rows = rows.Rows, IsSparse = rows.IsSparse, IdName = File.IdName, LabelName = File.LabelName };

    /// <summary>Tells what reading all rows has shown. Call it once, before printing the result.</summary>
    public void ReportReading()
    {
        WarnOf(_invocation, File);
        string missing = English.Count(Source.MissingValues, "missing value");
        string rows = English.Count(Source.RowsWithMissingValues, "row");
        if (Source.MissingValues > 0 && Preparation.Missing == MissingPolicy.DropRows)
        {
            _invocation.Warn("incomplete-rows", $"{File.Name}: left out {rows} with {missing}.");
        }
        else if (Source.MissingValues > 0 && Preparation.Missing != MissingPolicy.Keep)
        {
            string filler = Preparation.Missing == MissingPolicy.Mean ? "the column's mean" : "zero";
            _invocation.Warn("missing-values", $"{File.Name}: filled {missing} in {rows} with {filler} (--missing chooses).");
        }
    }

    public void Dispose() => File.Dispose();

    /// <summary>Tells what is left out of <paramref name="file"/> and what may be wrong with it.</summary>
    public static void WarnOf(Invocation invocation, DataFile file) => invocation.WarnAbout(file.Name, file.Diagnostics);
}
