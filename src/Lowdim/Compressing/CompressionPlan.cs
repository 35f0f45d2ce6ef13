using System.Numerics;
using static System.FormattableString;

namespace Lowdim;

/// <summary>
/// How some dense rows are to be compressed: the quantizer, and the rows that need refining. Fitting it reads the rows, and writing
/// reads them once more, so their source must stay open and unchanged.
/// </summary>
/// <example><code>
/// var plan = CompressionPlan.Fit(matrix, new() { Eps = 0.2, Certify = true });
/// CompressedSize size = plan.Write("small.lowdim");
/// Console.WriteLine($"{size.Ratio:F1} times smaller, ratios {plan.Certificate!.MinRatio} to {plan.Certificate.MaxRatio}");
/// </code></example>
public sealed class CompressionPlan
{
    private readonly CodeFileEncoder _encoder;

    private CompressionPlan(CodeFileEncoder encoder) => _encoder = encoder;

    /// <summary>What makes each row's code. Later rows get the same codes from it, but no refinement.</summary>
    public Quantizer Quantizer => Header.Quantizer;

    /// <summary>What happens to the rows first.</summary>
    public Preparation Preparation => Header.Preparation;

    /// <summary>The eps that rows were refined for, if any.</summary>
    public double? Eps => Header.Eps;

    /// <summary>The record that every pair of decoded rows keeps <see cref="Eps"/>, if all were checked.</summary>
    public Certificate? Certificate => Header.Certificate;

    /// <summary>What is known of <see cref="Eps"/> if only the close pairs were checked.</summary>
    public PairAudit? Audit { get; private init; }

    /// <summary>The recall on held-out rows, if one was asked for.</summary>
    public MeasuredRecall? Recall => Header.Recall;

    /// <summary>False if even 8 bits miss the recall that was asked for. Such a plan cannot be written.</summary>
    public bool Holds { get; private init; } = true;

    /// <summary>What the codes do to the pairs of up to 64 rows, if the bits were given or, once written, the quantizer.</summary>
    public Distortion? Distortion { get => field ?? _encoder.Distortion; private init; }

    /// <summary>The copies among the rows, if a recall was measured.</summary>
    internal CopyCount? CopyCount { get; private init; }

    internal CodeFileHeader Header => _encoder.Header;

    /// <summary>
    /// Chooses the codes for rows that stream. The file keeps the preparation of a <see cref="PreparedSource"/>. A source that
    /// cannot be read again is loaded. For an eps or a recall, rows of over 64 MB are copied to the temporary folder meanwhile.
    /// </summary>
    /// <typeparam name="T">The precision in which the rows are read, checked and decoded.</typeparam>
    /// <exception cref="LowdimException">The rows are sparse or none, a value is NaN or infinite, or an option is out of range.</exception>
    public static CompressionPlan Fit<T>(RowSource rows, CompressionOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (options ??= new()).Validate();
        run ??= RunOptions.Default;
        var source = Prepare(rows);
        Quantizer.RequireShape(source.Columns, options.Bits ?? 1);
        var repeatable = source.Repeatable<T>(run.Silent);
        long count = repeatable.CountRows(run.Silent);
        var input =
            count > 0 ? new CodeFileInput(source, repeatable) : throw source.Schema.Place.Error($"there are no rows to compress.");
        if (options.Bits is int bits)
        {
            var fit = new QuantizerFit<T>(repeatable, QuantizerFit<T>.SampleOf(count, source.Columns, options.Seed), count, options, run);
            var quantizer = fit.Best(bits);
            return new(new CodeFileEncoder<T>(input, input.HeaderFor<T>(quantizer))) { Distortion = fit.Measure(quantizer, run) };
        }

        using var distinct = new DistinctRows<T>(repeatable, count, run.Part(0, 0.05));
        return options.Recall is double recall
            ? ForRecall(input, distinct, recall, options, run.Part(0.05, 0.95))
            : ForEps(input, distinct, options.Eps ?? CompressionOptions.DefaultEps, options, run.Part(0.05, 0.95));
    }

    /// <summary>The same for rows in memory.</summary>
    public static CompressionPlan Fit<T>(RowMatrix<T> rows, CompressionOptions? options = null, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>The plan to encode rows with a quantizer that exists already. It reads them only once, when it is written.</summary>
    /// <typeparam name="T">The precision in which the rows are read.</typeparam>
    /// <exception cref="LowdimException">The rows are sparse, or their width is wrong.</exception>
    public static CompressionPlan For<T>(RowSource rows, Quantizer quantizer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(quantizer);
        var source = Prepare(rows);
        var input = source.Columns == quantizer.Inputs ? new CodeFileInput(source, source)
            : throw new LowdimException($"The rows have {source.Columns} columns, but the model takes {quantizer.Inputs}.");
        return new(new CodeFileEncoder<T>(input, input.HeaderFor<T>(quantizer)) { Measures = true });
    }

    /// <summary>Writes the compressed file. A failure leaves the file that was there.</summary>
    /// <exception cref="LowdimException">The plan does not hold, a row cannot be encoded, or the rows have changed.</exception>
    public CompressedSize Write(string path, RunOptions? run = null)
    {
        using var file = AtomicFile.Create(path);
        var size = Write(file.Stream, run);
        file.Commit(durable: true);
        return size;
    }

    /// <summary>Writes the compressed file to a stream, which need not seek and stays open.</summary>
    /// <exception cref="LowdimException">The plan does not hold, a row cannot be encoded, or the rows have changed.</exception>
    public CompressedSize Write(Stream stream, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Holds
            ? _encoder.Write(stream, run ?? RunOptions.Default)
            : throw new LowdimException(Invariant($"Even 8 bits reach a recall of only {Recall!.Value:F3}. Ask for no more than that."));
    }

    private static PreparedSource Prepare(RowSource rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var source = rows as PreparedSource ?? Preparation.Fit(rows).Apply(rows);
        return source.IsSparse
            ? throw source.Schema.Place.Error(
                $"the rows are sparse, and codes for every column would be larger. Use a Projection.")
            : source;
    }

    private static CompressionPlan ForRecall<T>(
        CodeFileInput input, DistinctRows<T> rows, double recall, CompressionOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var trial = new RecallTrial<T>(rows, options.Metric, options.Seed, run.Part(0, 0.2));
        long[] sample = trial.Unseen(QuantizerFit<T>.SampleOf(rows.Store.Count, rows.Store.Columns, options.Seed));
        var fit = new QuantizerFit<T>(rows.Store, sample, rows.NumberOfRow.Length, options, run);
        var (quantizer, measured) = trial.Choose(fit, recall, run.Part(0.2, 0.8));
        var header = input.HeaderFor<T>(quantizer) with { Recall = measured };
        return new(new CodeFileEncoder<T>(input, header) { DataHash = rows.DataHash })
        {
            Holds = measured.Value >= recall,
            CopyCount = trial.Copies,
        };
    }

    private static CompressionPlan ForEps<T>(
        CodeFileInput input, DistinctRows<T> rows, double eps, CompressionOptions options, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (store, count) = (rows.Store, rows.NumberOfRow.Length);
        var fit = new QuantizerFit<T>(store, QuantizerFit<T>.SampleOf(store.Count, store.Columns, options.Seed), count, options, run);
        var quantizer = WidthTrial.Choose(rows, fit, eps, options.Seed, run.Part(0, 0.1));
        using var refined = new RefinedRows<T>(store, quantizer, eps, run.Part(0.1, 0.05));
        bool isQuick = !options.SearchesPairs && PairWork.For<T>(store, store.Count, store.Columns, DistanceMetric.L2, run).IsQuick;
        bool searches = !options.Certify && !isQuick;
        run = run.Part(0.15, 0.85);
        var audit = searches ? new ClosePairsRefiner<T>(refined, options.Seed, run).Refine(run) : null;
        var certificate = audit is null
            ? Certificate.For<T>(eps, AllPairsRefiner.Certify(refined, searches ? run.Silent : run), count, options.Seed, rows.DataHash)
            : null;
        byte[] depths = Array.ConvertAll(rows.NumberOfRow, number => refined.Depths[number]);
        var header =
            input.HeaderFor<T>(quantizer, hasExactRows: depths.Contains(Refinement.Exact)) with { Eps = eps, Certificate = certificate };
        return new(new CodeFileEncoder<T>(input, header) { Depths = depths, DataHash = rows.DataHash }) { Audit = audit };
    }
}
