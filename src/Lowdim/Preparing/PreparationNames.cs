namespace Lowdim;

/// <summary>How model files, messages and the command spell the choices of a <see cref="Preparation"/>.</summary>
internal static class PreparationNames
{
    /// <summary>The name of each <see cref="MissingPolicy"/>, indexed by its value.</summary>
    public static IReadOnlyList<string> Missing { get; } = ["error", "mean", "zero", "drop-rows", "drop-columns", "keep"];

    /// <summary>The name of each <see cref="Scaling"/>, indexed by its value.</summary>
    public static IReadOnlyList<string> Scale { get; } = ["standard", "unit", "log1p", "genotype", "idf"];
}
