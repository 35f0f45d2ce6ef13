// .ci/check-packages turns each C# block of the docs into a method of this class, and compiles them.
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
    private static readonly float[] query = values[..columnCount];
    private static readonly string[] paths = [];
    private static readonly DataFile file = null!;
    private static readonly IEmbeddingGenerator<string, Embedding<float>> provider = null!;
    private static readonly IDataView trainingData = null!;
}
