using System.Numerics;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Actual columns C or rows R of a matrix A that stand for all of it (Drineas, Kannan and Mahoney). Rows with their weights are a
/// coreset, and both together give A = C U R. The data is not centred. Every error is a Frobenius norm, measured on all of A.
/// </summary>
public sealed class Selection
{
    private const long MaxValues = 1 << 28;

    private Selection(Pick[] columns, Pick[] rows) => (Columns, Rows) = (columns.AsReadOnly(), rows.AsReadOnly());

    /// <summary>The columns in rising order, or none if they were not asked for.</summary>
    public IReadOnlyList<Pick> Columns { get; }

    /// <summary>The rows in rising order, or none if they were not asked for.</summary>
    public IReadOnlyList<Pick> Rows { get; }

    /// <summary>The id of each of <see cref="Rows"/>, if the source has ids.</summary>
    public IReadOnlyList<string>? RowIds { get; private init; }

    /// <summary>|A|.</summary>
    public double Norm { get; private init; }

    /// <summary>|A - C C+ A|, |A - A R+ R| or |A - C U R|.</summary>
    public double Error { get; private init; }

    /// <summary>The k of <see cref="BestError"/>.</summary>
    public int Rank { get; private init; }

    /// <summary>|A - A_k|, the least error of any matrix of rank k.</summary>
    public double BestError { get; private init; }

    /// <summary>The U that brings C U R nearest to A, for the unweighted C and R, if both were asked for.</summary>
    public DenseMatrix<double>? Core
    {
        get => field?.Copy<double>();
        private init;
    }

    /// <summary>What the user should know.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private init; } = [];

    /// <summary>Draws from dense or sparse rows, in a few passes. A source that can be read only once is loaded.</summary>
    /// <exception cref="LowdimException">The options do not suit the data, or a value is NaN or infinite.</exception>
    public static Selection Draw(RowSource rows, SelectionOptions options, RunOptions? run = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        run ??= RunOptions.Default;
        Require(options, rows.Columns, rows.Rows);
        var views = DataViews.Of<double>(rows, new PcaOptions().MemoryBytes, run);
        views.TryLoad();
        Require(options, rows.Columns, views.Rows);
        rows = views.ByRows;
        int rank = options.Rank ?? Integers.DivideUp(Math.Min(options.Columns ?? int.MaxValue, options.Rows ?? int.MaxValue), 2);
        rank = options.Rank ?? (int)Math.Min(rank, Math.Min(views.Rows, rows.Columns));
        var svd = Pca.Fit<double>(rows, new() { Components = rank, Center = false, Whiten = true, Seed = options.Seed }, run);
        double squares = views.Totals.SquaredNorm(centered: false);
        if (squares == 0)
        {
            throw new LowdimException("Every value is zero, so there is nothing to select.");
        }

        Pick[] columns = options.Columns is int c ? WeightedDraw.Take(ColumnScores(views, svd, options.Method), c, options.Seed, 0) : [];
        Pick[] drawnRows = options.Rows is int r ? WeightedDraw.Take(RowScores(views, svd, options.Method, run), r, options.Seed, 1) : [];
        var picked = drawnRows.Length == 0 ? null : RowPicker.Pick<double>(rows, Array.ConvertAll(drawnRows, row => (long)row.Index), run);
        var reconstruction = new Reconstruction(views, run);
        var (error, core) = reconstruction.Measure(Array.ConvertAll(columns, column => column.Index), picked?.Values.ToDense());
        return new(columns, drawnRows)
        {
            RowIds = picked?.Ids,
            Norm = Math.Sqrt(squares),
            Error = error,
            Rank = rank,
            BestError = reconstruction.ErrorOf(svd),
            Core = core,
            Diagnostics =
            [
                .. svd.Converged ? [] : svd.Diagnostics.Take(1),
                .. Shortfall(columns, options.Columns, "column"),
                .. Shortfall(drawnRows, options.Rows, "row"),
            ],
        };
    }

    /// <summary>The same for rows in memory.</summary>
    public static Selection Draw<T>(RowMatrix<T> rows, SelectionOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Draw(RowSource.Of(rows), options, run);

    /// <summary>C, the chosen <see cref="Columns"/> of the same data, with its ids and labels. Sparse data stays sparse.</summary>
    /// <param name="rows">The data that was drawn from.</param>
    /// <param name="weighted">Whether each is multiplied by the root of its weight, so that C C^T or R^T R estimates that of A.</param>
    /// <param name="run">How to run.</param>
    /// <returns>Blocks, each valid until the next.</returns>
    public IEnumerable<RowBlock<T>> TakeColumns<T>(RowSource rows, bool weighted = false, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Take<T>(rows, rows: false, weighted, run);

    /// <summary>R, the chosen <see cref="Rows"/> of the same data.</summary>
    /// <inheritdoc cref="TakeColumns"/>
    public IEnumerable<RowBlock<T>> TakeRows<T>(RowSource rows, bool weighted = false, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Take<T>(rows, rows: true, weighted, run);

    private IEnumerable<RowBlock<T>> Take<T>(RowSource data, bool rows, bool weighted, RunOptions? run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        run ??= RunOptions.Default;
        var picks = (rows ? Rows : Columns) is [_, ..] some ? some : throw new InvalidOperationException("Those were not asked for.");
        var (picker, buffer) = (ColumnPicker.Of([.. Columns.Select(column => column.Index)]), new BlockBuffer<T>());
        var blocks = rows
            ? [RowPicker.Pick<T>(data, [.. Rows.Select(row => (long)row.Index)], run)]
            : data.Read<T>(data.BlockRows, run).Select(block => block with { Values = picker.Pick(block.Values, buffer) });
        T[] factors = [.. picks.Select(pick => T.CreateTruncating(Math.Sqrt(pick.Weight)))];
        return weighted ? blocks.Select(block => Scale(block, factors, rows)) : blocks;
    }

    private static RowBlock<T> Scale<T>(RowBlock<T> block, T[] factors, bool byRow)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < block.Values.Rows; row++)
        {
            var values = block.Values.Stored(row);
            var columns = block.Values.StoredColumns(row);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] *= factors[byRow ? row : columns.At(i)];
            }
        }

        return block;
    }

    private static void Require(SelectionOptions options, int columns, long? rows)
    {
        var fault =
            options is { Columns: null, Rows: null } ? Phrase.Of($"Say how many to select, with {Setting.Columns}, {Setting.Rows} or both.")
            : options.Columns < 1 || options.Columns > columns
                ? Phrase.Of($"{Setting.Columns} must be from 1 to the {columns} of the data, not {options.Columns}.")
            : options.Rows < 1 || options.Rows > rows
                ? Phrase.Of($"{Setting.Rows} must be from 1 to the number of rows, not {options.Rows}.")
            : options.Rows is not null && rows > Array.MaxLength ? $"Rows can be selected from up to 2^31, not from {rows}."
            : options.Columns > TopEigen.MaxSize || Math.Min(options.Rows ?? 0, columns) > TopEigen.MaxSize
                ? $"Measuring the error takes a selection of rank {TopEigen.MaxSize} at most. Select fewer."
            : Math.Max(options.Columns ?? 0, options.Rows ?? 0) * (long)columns > MaxValues
                ? $"Measuring the error takes {columns} values for each one selected, up to 2^28 in all. Select fewer."
            : !Enum.IsDefined(options.Method) ? $"There is no method {options.Method}."
            : null;
        if (fault is not null)
        {
            throw LowdimException.BadOption(fault);
        }
    }

    private static Diagnostic[] Shortfall(Pick[] picks, int? wanted, string thing) => picks.Length < wanted
        ? [new("few-selected",
            $"Only {English.Count(picks.Length, thing)} had any chance to be drawn; the others are zero, or have no leverage.")]
        : [];

    private static double[] ColumnScores(DataViews data, Pca svd, SelectionMethod method)
    {
        var (axes, rank) = (svd.Axes.In<double>(), svd.Rank);
        double Leverage(int column) => Elementwise.Dot<double>(axes.Row(column)[..rank], axes.Row(column));
        return [.. Enumerable.Range(0, data.Columns).Select(column => method switch
        {
            SelectionMethod.Leverage => Leverage(column),
            SelectionMethod.Norm => data.Totals.SquaresOf(column, centered: false),
            _ => 1,
        })];
    }

    private static List<double> RowScores(DataViews data, Pca svd, SelectionMethod method, RunOptions run)
    {
        if (method == SelectionMethod.Uniform)
        {
            return [.. Enumerable.Repeat(1.0, (int)data.Rows)];
        }

        List<double> scores = [];
        var rows = method == SelectionMethod.Leverage ? svd.Apply(data.ByRows) : data.ByRows;
        foreach (var block in rows.Read<double>(rows.BlockRows, run).Select(block => block.Values))
        {
            scores.AddRange(Enumerable.Range(0, block.Rows).Select(row => Elementwise.Dot<double>(block.Stored(row), block.Stored(row))));
        }

        return scores;
    }
}
