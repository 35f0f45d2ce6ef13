using System.CommandLine;
using Lowdim.Formats;

namespace Lowdim.Cli;

/// <summary>
/// The flags that turn files into prepared rows: those of <see cref="InputFlags"/>, missing values, scale and type.
/// </summary>
internal sealed class PreparationFlags
{
    private readonly ChoiceFlag _missing;
    private readonly PrecisionFlag _dtype = new("float64 for data stored so, else float32");

    private readonly ListFlag _scale = new(
        "--scale",
        "STEPS",
        "In the order given: standard (columns to mean 0, deviation 1), unit (rows to length 1), log1p, idf. Or genotype (as PLINK).")
    { Choices = () => PreparationNames.Scale };

    private readonly Option<bool> _byPosition = new("--by-position") { Description = "Match columns by position, not by name." };

    /// <summary>Creates the flags. Only a command that computes nothing may let missing values stay.</summary>
    public PreparationFlags(bool canKeepMissing = false) => _missing = new(
        "--missing",
        "What becomes of missing values. Default: error; for genotypes, mean.",
        canKeepMissing ? PreparationNames.Missing : [.. PreparationNames.Missing.SkipLast(1)]);

    public InputFlags Input { get; } = new();

    public Option Precision => _dtype;

    /// <summary>The flags that mean nothing for documents in an index, which are never missing and have no columns.</summary>
    public Option[] ForNumbers => [_missing, _scale, _byPosition, _dtype];

    /// <summary>Set by a command that works on packed genotypes.</summary>
    public GenotypeFlags? Genotypes { get; init; }

    /// <summary>Set by a command whose passes workers can make.</summary>
    public ClientFlags? Cluster { get; set; }

    /// <summary>Adds the flags for fitting a preparation, for following a saved one, or both.</summary>
    public void AddTo(Subcommand command, bool fits = true, bool followsModel = false)
    {
        Option?[] steps = [_missing, fits ? _scale : null, followsModel ? _byPosition : null, _dtype];
        command.AddUnder("Preparing the rows", [.. steps.OfType<Option>(), .. Genotypes?.All ?? []]);
        Input.AddTo(command);
        command.AddUnder("Using a cluster", Cluster?.All ?? []);
    }

    /// <summary>Opens the files and fits their preparation, or follows <paramref name="saved"/> if that is given.</summary>
    public PreparedInput Open(Invocation invocation, IReadOnlyList<string> paths, Preparation? saved = null, bool sequences = false)
    {
        var options = ReadOptions(invocation);
        invocation.WarnOfNoEffect(saved is null, "here, as no columns are matched with a model's", _byPosition);
        if (saved is not null)
        {
            saved = options.Scale.Count > 0
                ? throw new LowdimException("--scale cannot be given with a model, which holds its own scaling.")
                : saved.WithMissing(options.Missing ?? saved.Missing, options.MissingValues);
            saved = invocation.Get(_byPosition) ? saved.WithoutNames() : saved;
        }

        bool? useDouble = _dtype.ReadUseDouble(invocation);
        var file = Input.Open(invocation, paths, saved, sequences);
        (Preparation, RowSource) Prepare(RunOptions run)
        {
            Cluster?.Attach(invocation, file);
            return Genotypes is not null && saved is null
                ? Genotypes.Fit(invocation, file, options, run)
                : (saved ?? Preparation.Fit(file, options, run), file);
        }

        return PreparedInput.Of(invocation, file, Prepare, useDouble);
    }

    /// <summary>
    /// Opens the files, but leaves the steps that learn from values, means and scaling, to be fitted on a part of the rows.
    /// </summary>
    public (PreparedInput Input, PreparationOptions Later) OpenUnfitted(Invocation invocation, IReadOnlyList<string> paths)
    {
        var (options, useDouble) = (ReadOptions(invocation), _dtype.ReadUseDouble(invocation));
        var file = Input.Open(invocation, paths);
        bool fillsMeans = false;
        Preparation Prepare(RunOptions run)
        {
            var whole = Preparation.Fit(file, options with { Scale = [], TextScale = [] }, run);
            fillsMeans = whole.Missing == MissingPolicy.Mean;
            return fillsMeans ? whole.WithMissing(MissingPolicy.Keep) : whole;
        }

        var input = PreparedInput.Of(invocation, file, Prepare, useDouble);
        var scale = file.Text is null || options.Scale.Count > 0 ? options.Scale : options.TextScale;
        return (input, new() { Missing = fillsMeans ? MissingPolicy.Mean : null, Scale = scale });
    }

    /// <summary>Takes over a file that <see cref="Input"/> opened, and fits its preparation.</summary>
    public PreparedInput Prepare(Invocation invocation, DataFile file)
    {
        invocation.WarnOfNoEffect(when: true, "without --add", _byPosition);
        return PreparedInput.Of(
            invocation, file, run => Preparation.Fit(file, ReadOptions(invocation), run), _dtype.ReadUseDouble(invocation));
    }

    private PreparationOptions ReadOptions(Invocation invocation) => new()
    {
        Missing = (MissingPolicy?)_missing.Read(invocation),
        MissingValues = Input.MissingNumbers(invocation),
        Scale = ReadScale(invocation),
    };

    private Scaling[] ReadScale(Invocation invocation) => _scale.Read(invocation) is [_, ..] steps
        ? Array.ConvertAll(steps, step => (Scaling)ChoiceFlag.IndexOf(_scale.Name, step, PreparationNames.Scale))
        : [];
}
