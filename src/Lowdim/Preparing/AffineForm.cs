namespace Lowdim;

/// <summary>
/// A <see cref="Preparation"/> of complete rows as a formula: <c>prepared[j] = (row[Columns[j]] - Offsets[j]) * Factors[j]</c>.
/// </summary>
/// <param name="Columns">The 0-based input column behind each prepared column, or null if all are kept.</param>
/// <param name="Offsets">What is subtracted from each prepared column, or null if nothing is.</param>
/// <param name="Factors">What each is then multiplied by, or null if by 1.</param>
internal sealed record AffineForm(IReadOnlyList<int>? Columns, IReadOnlyList<double>? Offsets, IReadOnlyList<double>? Factors);
