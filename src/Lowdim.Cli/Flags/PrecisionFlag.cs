namespace Lowdim.Cli;

/// <summary>The type to compute and write in.</summary>
internal sealed class PrecisionFlag(string usual) : ChoiceFlag("--dtype", $"The precision. Default: {usual}.", Names)
{
    private static readonly string[] Names = ["float32", "float64"];

    public static string NameOf(bool useDouble) => Names[useDouble ? 1 : 0];

    public bool? ReadUseDouble(Invocation invocation) => Read(invocation) is int type ? type == 1 : null;
}
