using System.Net;
using System.Text;
using OxyPlot;

namespace Lowdim.Cli;

/// <summary>A self-contained page. Every text is escaped here, and the page's policy lets nothing run or load.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff;
               max-width: 760px; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.35rem; } h2 { font-size: 1.1rem; margin: 2rem 0 .25rem; } h1, p, td { overflow-wrap: anywhere; }
        .verdict { padding: .75rem 1rem; border-left: 6px solid #52606d; background: #f5f7fa; font-size: 1.1rem; }
        .good { border-color: #1b7f4d; background: #ecf8f1; } .bad { border-color: #c0392b; background: #fdf0ee; }
        table { border-collapse: collapse; width: 100%; } svg { width: 100%; height: auto; }
        th, td { text-align: left; vertical-align: top; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid #e4e7eb; }
        th, .figures td { white-space: nowrap; } .figures { font-size: .85rem; }
        .dots > :hover { stroke: #000; stroke-width: 2; }
        figure { display: inline-block; width: 50%; margin: .75rem 0 0; } figcaption { text-align: center; font-size: .9rem; }
        .keys { font-size: .85rem; margin: .5rem 0 0; } .keys span { display: inline-block; margin-right: 1rem; }
        .keys i { display: inline-block; width: 14px; margin-right: .35rem; vertical-align: middle; }
        .keys svg { width: 16px; margin-right: .25rem; vertical-align: middle; }
        """;

    private readonly StringBuilder _body = new();

    public void Verdict(string text, bool? good) =>
        _body.AppendLine($"<p class=\"verdict {good switch { true => "good", false => "bad", null => "" }}\">" + Escape(text) + "</p>");

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    /// <summary>A table whose first row, or else whose first column, holds the headings.</summary>
    public void Table(IEnumerable<string[]> rows, bool headingsOnTop, bool onlyFigures = false)
    {
        _body.AppendLine(onlyFigures ? "<table class=\"figures\">" : "<table>");
        foreach (var (number, row) in rows.Index())
        {
            _body.Append("<tr>");
            foreach (var (column, cell) in row.Index())
            {
                Element((headingsOnTop ? number : column) == 0 ? "th" : "td", cell);
            }

            _body.AppendLine("</tr>");
        }

        _body.AppendLine("</table>");
    }

    public void Plot(PlotModel plot)
    {
        Keys(plot);
        _body.AppendLine(Plots.ToSvg(plot));
    }

    public void Plot(Scatter scatter)
    {
        Keys(scatter);
        Draw(scatter, Plots.Width, 560);
    }

    /// <summary>Small plots, two abreast, under the key of the first.</summary>
    public void Panels(IReadOnlyList<(string Caption, Scatter Scatter)> panels)
    {
        Keys(panels[0].Scatter);
        foreach (var (caption, scatter) in panels)
        {
            _body.Append("<figure>");
            Element("figcaption", caption);
            Draw(scatter, 440, 380);
            _body.Append("</figure>");
        }
    }

    public void Write(Stream stream) => stream.Write(Encoding.UTF8.GetBytes($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {_body}</body>
        </html>

        """));

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private void Element(string tag, string text) =>
        _body.Append('<').Append(tag).Append('>').Append(Escape(text)).Append("</").Append(tag).AppendLine(">");

    private void Keys(PlotModel plot)
    {
        _body.Append("<p class=\"keys\">");
        foreach (var (name, color, isLine) in Plots.KeysOf(plot))
        {
            string swatch = $"background:#{color.R:x2}{color.G:x2}{color.B:x2}{color.A:x2};height:{(isLine ? 3 : 11)}px";
            _body.Append("<span><i style=\"" + swatch + "\"></i>" + Escape(name) + "</span> ");
        }

        _body.AppendLine("</p>");
    }

    private void Keys(Scatter scatter)
    {
        _body.Append("<p class=\"keys\">");
        foreach (var (name, marker) in scatter.Keys)
        {
            _body.Append("<span><svg viewBox=\"0 0 16 16\">" + marker.ToSvg(8, 8, 5) + "</svg>" + Escape(name) + "</span> ");
        }

        _body.AppendLine("</p>");
    }

    private void Draw(Scatter scatter, int width, int height)
    {
        // Only once they are drawn do the axes know where a value lies.
        string svg = Plots.ToSvg(scatter.Plot, width, height);
        _body.Append(svg.AsSpan(0, svg.LastIndexOf("</svg>", StringComparison.Ordinal)));
        _body.AppendLine("<g class=\"dots\" fill-opacity=\".75\">");
        double radius = scatter.Dots.Count > 3000 ? 2 : 3;
        foreach (var (place, marker, text) in scatter.Dots)
        {
            var at = scatter.Plot.Axes[0].Transform(place.X, place.Y, scatter.Plot.Axes[1]);
            _body.AppendLine(marker.ToSvg(at.X, at.Y, radius, $"<title>{Escape(text)}</title>"));
        }

        _body.AppendLine("</g></svg>");
    }
}
