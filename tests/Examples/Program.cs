// .ci/check-packages turns each C# block of the README and the docs into a method of this class, and runs the README's.
using Lowdim;
using Lowdim.Formats;
using Microsoft.Extensions.AI;
using Microsoft.ML;

internal static partial class Examples
{
    // What the examples take as given.
    private const int rowCount = 50;
    private const int columnCount = 4096;

    private static readonly float[] values = [.. Enumerable.Range(0, rowCount * columnCount).Select(i => MathF.Sin(i * MathF.Sqrt(i)))];
    private static readonly DenseMatrix<float> matrix = new(rowCount, columnCount, values), rows = matrix, queries = matrix;
    private static readonly float[] embedding = values[..columnCount], query = embedding;
    private static readonly float[] destination = new float[DimensionPlan.ForEps(rowCount, columnCount, 0.2).Dimensions];
    private static readonly string[] paths = [];
    private static readonly DataFile file = null!;
    private static readonly IEmbeddingGenerator<string, Embedding<float>> provider = null!;
    private static readonly IDataView trainingData = null!;

    private static async Task<int> Main()
    {
        await Example1();
        var again = Projection.Load("map.lowdim").Apply(matrix);
        bool same = again.Row(0).SequenceEqual(destination);
        Console.WriteLine(same ? "The README's example ran." : "The saved map gives another vector than the README's example.");
        return same ? 0 : 1;
    }
}
