namespace Lowdim.Cli;

/// <summary>k, which has the same two names in every command.</summary>
internal sealed class DimensionsFlag(string description, long max = int.MaxValue) : CountFlag("--dimensions", description, 1, max, "-k");
