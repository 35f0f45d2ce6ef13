namespace Lowdim.Cli;

/// <summary>k, which has the same two names in every command.</summary>
internal sealed class DimensionsFlag(string description, long most = int.MaxValue) : CountFlag("--dimensions", description, 1, most, "-k");
