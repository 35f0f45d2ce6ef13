using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>What a decomposition found, and how well.</summary>
/// <param name="Axes">The right singular vectors.</param>
/// <param name="SingularValues">From the greatest down.</param>
/// <param name="IsNoise">Whether each component is no more than rounding.</param>
internal sealed record Spectrum(Axes Axes, double[] SingularValues, bool[] IsNoise)
{
    private static readonly string[] SolverNames = ["auto", "covariance", "gram", "randomized"];

    public required long Rows { get; init; }

    /// <summary>The sum of all squared singular values, those that were not computed included.</summary>
    public required double SquaredNorm { get; init; }

    public required PcaSolver Solver { get; init; }

    public required int Iterations { get; init; }

    public required double Residual { get; init; }

    public required bool Converged { get; init; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];

    public static Spectrum Read(ModelReader model, ModelSection section, int inputs)
    {
        int count = section.GetInt32("components", 1, inputs);
        int solver = Array.IndexOf(SolverNames, section.GetString("solver"));
        return new(
            Axes.Read(model, section.GetString("dtype"), inputs, count),
            model.ReadArray<double>("singular_values", count),
            Array.ConvertAll(model.ReadArray<int>("is_noise", count), flag => flag != 0))
        {
            Rows = section.GetInt64("rows", min: 1),
            SquaredNorm = section.GetDouble("squared_norm"),
            Solver = solver > 0 ? (PcaSolver)solver : throw section.Damaged("solver", "is not a known solver"),
            Iterations = section.GetInt32("iterations", min: 0),
            Residual = section.GetDouble("residual"),
            Converged = section.GetBoolean("converged"),
        };
    }

    public void Write(ModelWriter model, JsonObject section)
    {
        (section["components"], section["dtype"], section["rows"]) = (SingularValues.Length, Axes.TypeName, Rows);
        (section["squared_norm"], section["solver"]) = (SquaredNorm, SolverNames[(int)Solver]);
        (section["iterations"], section["residual"], section["converged"]) = (Iterations, Residual, Converged);
        Axes.Write(model);
        model.AddArray<double>("singular_values", SingularValues);
        model.AddArray<int>("is_noise", Array.ConvertAll(IsNoise, isNoise => isNoise ? 1 : 0));
    }
}
