using OxyPlot;
using OxyPlot.Axes;

namespace Lowdim.Cli;

/// <summary>The page that compress writes: its figures, and what each size would give by codes, projection and PCA.</summary>
internal static class CompressionReport
{
    private const double MinError = 1e-5;

    public static void Write(string dataName, CompressionOutcome outcome, SizeCurves curves, Stream stream)
    {
        var page = new HtmlPage($"Codes for {Path.GetFileName(dataName)}");
        var certificate = outcome.Header.Certificate;
        page.Verdict(
            $"The file is {outcome.Ratio}" + (certificate is null ? "." : $", and every pair keeps eps {Figures.Short(certificate.Eps)}."),
            certificate is null ? null : true);
        page.Table(
            outcome.Lines().Where(line => line.Value is not null).Select(line => new[] { line.Name, line.Value! }), headingsOnTop: false);
        if (curves.Points is [var first, ..])
        {
            page.Heading("Error against size");
            page.Paragraph(
                $"On a sample of {curves.Rows} rows, the error in a squared distance that 99 pairs in 100 stay within. No row is refined "
                + "here, and projection and PCA keep float32 columns.");
            page.Plot(Curves(outcome, curves, new LogarithmicAxis { Title = "error" }, point => Math.Max(point.Error, MinError)));
            page.Heading("Recall against size");
            page.Paragraph(
                $"The share of the {first.Recall.Top} nearest rows in the sample that a search finds, for {first.Recall.Queries} of its "
                + "rows. Among more rows it is lower.");
            page.Plot(
                Curves(outcome, curves, new LinearAxis { Title = "recall", Minimum = 0, Maximum = 1.02 }, point => point.Recall.Value));
            page.Table([["method", "width", "bytes a row", "error", "recall"], .. curves.Points.Select(Cells)], true, onlyFigures: true);
        }

        page.Write(stream);
    }

    private static (string Name, OxyColor Color) LookOf(ShrinkingMethod method) => method switch
    {
        ShrinkingMethod.Codes => ("codes", Plots.Measured),
        ShrinkingMethod.Projection => ("random projection", Plots.Alarm),
        _ => ("PCA", Plots.Expected),
    };

    private static string[] Cells(SizePoint point) =>
    [
        LookOf(point.Method).Name,
        English.Count(point.Width, point.Method == ShrinkingMethod.Codes ? "bit" : "column"),
        $"{point.BytesPerRow}",
        Figures.Error(point.Error),
        $"{point.Recall.Value:F3}",
    ];

    private static PlotModel Curves(CompressionOutcome outcome, SizeCurves curves, Axis left, Func<SizePoint, double> value)
    {
        var plot = Plots.Create(new LinearAxis { Title = "bytes a row", Minimum = 0, MaximumPadding = 0.03 }, left);
        foreach (var curve in curves.Points.GroupBy(point => point.Method))
        {
            var (name, color) = LookOf(curve.Key);
            DataPoint[] dots = [.. curve.Select(point => new DataPoint(point.BytesPerRow, value(point)))];
            plot.AddLine(name, color, dots);
            plot.AddDots(null, color, dots, size: 3.5);
        }

        double bytes = outcome.Header.Quantizer.CodeBytes;
        DataPoint[] mark = [new(bytes, curves.Points.Min(value)), new(bytes, curves.Points.Max(value))];
        plot.AddLine("this file's codes", Plots.Allowed, mark, LineStyle.Dash);
        return plot;
    }
}
