using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim.Cli;

/// <summary>The part of a report that shows sketches of several sizes beside the exact answer.</summary>
internal static class SketchComparison
{
    /// <summary>Adds the plots, given the scores of the largest sketch, and returns the disparities.</summary>
    public static JsonArray AddTo<T>(
        HtmlPage page, Invocation invocation, RowSource rows, PcaOptions options, int[] sizes, RowBlock<T> largest)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        options = options with { Components = Math.Min(2, largest.Values.Columns), Variance = null };
        DenseMatrix<double> AxesOf(int? size)
        {
            var run = invocation.Step("Comparing");
            var (pca, scores) =
                Pca.FitAndApply<T>(rows, options with { Sketch = size, SketchKind = size is null ? null : options.SketchKind }, run);
            invocation.Warn(pca.Diagnostics);
            return ScoreReport.FirstAxes(scores.ReadAll<T>(run).Values);
        }

        var exact = AxesOf(null);
        var sketches = Array.ConvertAll(
            sizes, size => Procrustes.Align(exact, size == options.Sketch ? ScoreReport.FirstAxes(largest.Values) : AxesOf(size)));
        page.Heading("Sketches beside the exact answer");
        page.Paragraph(
            "Each sketch is turned and scaled to lie closest to the exact axes. A disparity of 0 is the same picture, "
            + "and 1 an unrelated one.");
        page.Panels(
        [
            ("exact", ScoreReport.Scatter(exact, largest, "axis 1", "axis 2")),
            .. sizes.Zip(sketches, (size, sketch) =>
                ($"{size} columns: disparity {sketch.Disparity:G2}",
                    ScoreReport.Scatter(sketch.Aligned, largest, "axis 1", "axis 2"))).Reverse(),
        ]);
        return [.. sizes.Zip(sketches, (size, sketch) => new JsonObject { ["sketch"] = size, ["disparity"] = sketch.Disparity })];
    }
}
