using OxyPlot;
using static System.FormattableString;

namespace Lowdim.Cli;

/// <summary>How the rows of one group are drawn. Shape 0 is a circle.</summary>
internal readonly record struct Marker(OxyColor Color, int Shape = 0)
{
    private static readonly OxyColor[] Palette = Array.ConvertAll(
        ["2b6cb0", "e07b00", "1b8f5a", "c0392b", "8e5bbf", "8c564b", "e36fb5", "17a5b8", "a3a81e", "1f2933", "f2c230", "86b6ee"],
        digits => OxyColor.Parse("#" + digits));

    // The corners of a triangle, a square, a cross and a diamond, each about as large as a circle of radius 1.
    private static readonly (double X, double Y)[][] Outlines =
    [
        [(0, -1.5), (1.35, 0.9), (-1.35, 0.9)],
        [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
        [
            (-0.4, -1.4), (0.4, -1.4), (0.4, -0.4), (1.4, -0.4), (1.4, 0.4), (0.4, 0.4),
            (0.4, 1.4), (-0.4, 1.4), (-0.4, 0.4), (-1.4, 0.4), (-1.4, -0.4), (-0.4, -0.4),
        ],
        [(0, -1.5), (1.05, 0), (0, 1.5), (-1.05, 0)],
    ];

    /// <summary>The numbers of colours and shapes share no factor, so this many groups differ, and neighbours differ in both.</summary>
    public static int Count => Palette.Length * (Outlines.Length + 1);

    public static Marker OfGroup(int group) => new(Palette[group % Palette.Length], group % (Outlines.Length + 1));

    /// <summary>An SVG element around <paramref name="content"/>, which must be escaped already.</summary>
    public string ToSvg(double x, double y, double radius, string content = "")
    {
        string rest = $"fill=\"#{Color.R:x2}{Color.G:x2}{Color.B:x2}\">{content}";
        if (Shape == 0)
        {
            return Invariant($"<circle cx=\"{x:F1}\" cy=\"{y:F1}\" r=\"{radius}\" {rest}</circle>");
        }

        var corners = Outlines[Shape - 1].Select(corner => Invariant($"{x + (radius * corner.X):F1},{y + (radius * corner.Y):F1}"));
        return $"<polygon points=\"{string.Join(' ', corners)}\" {rest}</polygon>";
    }
}
