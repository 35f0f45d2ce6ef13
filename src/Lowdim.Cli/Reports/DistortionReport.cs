using System.Numerics;

namespace Lowdim.Cli;

/// <summary>The page that project and check write: a verdict, the figures and three plots.</summary>
/// <param name="Original">The data before the embedding.</param>
/// <param name="ReducedName">What to call the data after it.</param>
/// <param name="Dimensions">The width after it.</param>
/// <param name="Kind">The kind of map whose expected behaviour is shown beside the measurements.</param>
/// <param name="Options">How the distortion is measured.</param>
internal sealed record DistortionReport(
    PreparedInput Original, string ReducedName, int Dimensions, ProjectionKind Kind, DistortionOptions Options)
{
    private const int WorstPairsShown = 10;
    private const int MaxCurveDimensions = 1 << 14;

    public ProjectionOptions Map { get; init; } = new();

    private int Columns => Original.Source.Columns;

    public void Write<T>(Invocation invocation, Distortion distortion, Stream stream)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var page = new HtmlPage($"Distances in {Path.GetFileName(Original.File.Name)}, from {Columns} columns to {Dimensions}");
        page.Verdict(DistortionWording.Verdict(distortion), distortion.Holds);
        var figures = DistortionWording.Lines(distortion, Options.Confidence).Where(line => line.Value is not null);
        page.Table(
            [["original", Original.File.Name], ["reduced", ReducedName], .. figures.Select(line => new[] { line.Name, line.Value! })],
            headingsOnTop: false);
        if (distortion.Pairs > 0)
        {
            page.Heading("Ratios");
            page.Paragraph("A ratio of 1 means that a distance is unchanged.");
            page.Plot(DistortionPlots.Histogram(
                distortion, $"expected of a {Kind.Name()} map", ratio => Concentration.ShareBelow(Kind, Dimensions, Columns, ratio)));
            page.Heading("Original against reduced distance");
            page.Plot(DistortionPlots.Distances(distortion));
            AddErrorCurve<T>(invocation, page, distortion);
            page.Heading("The worst pairs");
            page.Table(
                [
                    ["ratio", "first", "second"],
                    .. distortion.WorstPairs.Take(WorstPairsShown).Select(pair =>
                        new[] { Figures.Short(pair.Ratio), DistortionWording.Row(pair.First), DistortionWording.Row(pair.Second) }),
                ],
                headingsOnTop: true);
        }

        page.Write(stream);
    }

    private void AddErrorCurve<T>(Invocation invocation, HtmlPage page, Distortion distortion)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int least = Map.Nonzeros ?? 1, most = Math.Max(least, Math.Min(Columns, MaxCurveDimensions));
        int[] widths =
            [.. Enumerable.Range(-4, 9).Select(step => (int)Math.Clamp(Dimensions * Math.Pow(2, step / 2.0), least, most)).Distinct()];
        var maps = Array.ConvertAll(widths, width => Projection.Create(Kind, Columns, width, Options.Seed, Map));
        var curve = ErrorCurve.Measure<T>(Original.Source, maps, invocation.Step("Plotting"));
        var plans = Array.ConvertAll(widths, width =>
            DimensionPlan.ForDimensions(distortion.Rows, Columns, width, Kind, Options.Confidence));
        page.Heading("Worst error against k");
        page.Paragraph(
            $"What a {Kind.Name()} map does at other dimensions. "
            + (curve.Rows < distortion.Rows ? "A sample has fewer pairs than all the rows, so its worst error is lower." : ""));
        page.Plot(DistortionPlots.ErrorAgainstDimension(distortion, Dimensions, curve, plans));
    }
}
