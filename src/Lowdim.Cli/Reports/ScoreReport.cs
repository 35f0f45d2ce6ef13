using System.Numerics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Lowdim.Cli;

/// <summary>The page that pca, svd and mds write: the figures, the rows on the first two axes, and a scree plot.</summary>
internal static class ScoreReport
{
    private const int MaxDots = 10_000;

    private static readonly Marker Rest = new(OxyColor.Parse("#b8c0c8"));

    public static HtmlPage Create<T>(string name, Summary summary, RowBlock<T> scores)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var page = new HtmlPage($"{summary.Method} of {Path.GetFileName(name)}");
        summary.Warnings.ToList().ForEach(warning => page.Verdict(warning.WithFlags(), good: false));
        page.Table(
            summary.Lines.Where(line => line.Value is not null).Select(line => new[] { line.Name, line.Value! }), headingsOnTop: false);
        string Title(int axis) => axis >= summary.Scree.Count ? "row"
            : $"axis {axis + 1}{(summary.ScreeIsShares ? $" ({Figures.Percent(summary.Scree[axis])})" : "")}";
        page.Heading("Scores");
        page.Paragraph(
            (scores.Values.Rows > MaxDots ? $"{MaxDots} of the {scores.Values.Rows} rows, evenly spaced. " : "")
                + "Rest the pointer on a dot to see its row.");
        page.Plot(Scatter(FirstAxes(scores.Values), scores, Title(0), Title(1)));
        page.Heading("Scree plot");
        page.Plot(Scree(summary));
        return page;
    }

    /// <summary>The first two columns, or the only one.</summary>
    public static DenseMatrix<double> FirstAxes<T>(RowMatrix<T> scores)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (all, width) = (scores.ToDense(), Math.Min(2, scores.Columns));
        return new(
            all.Rows,
            width,
            Enumerable.Range(0, all.Rows * width).Select(i => double.CreateTruncating(all[i / width, i % width])).ToArray());
    }

    /// <summary>Plots <paramref name="axes"/>, with the ids and labels of <paramref name="names"/>.</summary>
    public static Scatter Scatter<T>(DenseMatrix<double> axes, RowBlock<T> names, string across, string up)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Math.Min(axes.Rows, MaxDots);
        int[] rows = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * axes.Rows / count))];
        string LabelOf(int row) => names.Labels?[row] ?? "";
        var markers = rows.Select(LabelOf).Where(label => label != "").CountBy(label => label).OrderByDescending(group => group.Value)
            .Take(Marker.Count)
            .Select(group => group.Key).Order(StringComparer.Ordinal).Index()
            .ToDictionary(group => group.Item, group => Marker.OfGroup(group.Index));
        Dot[] dots = Array.ConvertAll(rows, row => new Dot(
            new(axes[row, 0], axes.Columns > 1 ? axes[row, 1] : row + 1),
            markers.GetValueOrDefault(LabelOf(row), markers.Count == 0 ? new(Plots.Measured) : Rest),
            (names.Ids?[row] ?? $"row {row + 1}") + (LabelOf(row) == "" ? "" : $": {LabelOf(row)}")));
        var plot = Plots.Create(AxisOver(across, dots.Select(dot => dot.Place.X)), AxisOver(up, dots.Select(dot => dot.Place.Y)));
        var keys = markers.Select(group => (group.Key, group.Value));
        return new(plot, dots, [.. Array.Exists(dots, dot => dot.Marker == Rest) ? keys.Append(("other or no label", Rest)) : keys]);
    }

    private static LinearAxis AxisOver(string title, IEnumerable<double> values)
    {
        var (low, high) = (values.Min(), values.Max());
        double margin = high > low ? 0.04 * (high - low) : 1;
        return new() { Title = title, Minimum = low - margin, Maximum = high + margin };
    }

    private static PlotModel Scree(Summary summary)
    {
        int count = summary.Scree.Count;
        var plot = Plots.Create(
            new LinearAxis { Title = "component", Minimum = 0.4, Maximum = count + 0.6, MinimumMajorStep = 1 },
            new LinearAxis { Title = summary.ScreeIsShares ? "% explained" : "eigenvalue", MinimumPadding = 0, MaximumPadding = 0.05 });
        var bars = new RectangleBarSeries { FillColor = Plots.Measured, StrokeThickness = 0 };
        foreach (var (j, value) in summary.Scree.Index())
        {
            bars.Items.Add(new(j + 0.6, 0, j + 1.4, summary.ScreeIsShares ? 100 * value : value));
        }

        plot.Series.Add(bars);
        return plot;
    }
}
