namespace Lowdim.Cli;

internal sealed class ClassWeightFlag() : ChoiceFlag(
    "--class-weight", "With balanced, every class counts alike, however rare it is. Default: none.", ["none", "balanced"])
{
    public ClassWeight ReadWeight(Invocation invocation) => (ClassWeight)(Read(invocation) ?? 0);

    public static string NameOf(Predictor model) => model.ClassList is { IsBalanced: true } ? "balanced" : "none";
}
