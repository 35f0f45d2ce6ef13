namespace Lowdim;

/// <summary>A row that a search found.</summary>
/// <param name="Row">Its 0-based number.</param>
/// <param name="Distance">Its distance from the query as <see cref="SearchMetric"/> defines it: exact, unless codes were searched.</param>
public readonly record struct Neighbor(int Row, double Distance);
