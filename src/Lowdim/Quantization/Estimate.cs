namespace Lowdim;

/// <summary>A figure that is computed from a code in place of its row.</summary>
/// <param name="Value">The estimate. Being unbiased, that of a small squared distance can be below zero.</param>
/// <param name="ErrorBound">
/// Three standard deviations of its error, or more. Over the seeds, the true figure is further away at most about 3 times in 1,000.
/// </param>
public readonly record struct Estimate(double Value, double ErrorBound);
