using OxyPlot;

namespace Lowdim.Cli;

/// <summary>A plot whose dots show a text when the pointer rests on them. The page draws them over the plot's axes.</summary>
internal sealed record Scatter(PlotModel Plot, IReadOnlyList<Dot> Dots, IReadOnlyList<(string Name, Marker Marker)> Keys);

internal readonly record struct Dot(DataPoint Place, Marker Marker, string Text);
