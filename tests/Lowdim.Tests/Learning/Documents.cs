namespace Lowdim.Tests;

/// <summary>Sparse rows of length 1 that stand for documents. Row i is about topic i mod 3.</summary>
internal static class Documents
{
    public const int Words = 30;

    /// <summary>Of 4500 words, each topic has a third to itself. Half of a row's words are from those, and half from all.</summary>
    public static SparseMatrix<float> Draw(int rows, int seed, Func<int, bool>? isEmpty = null, int firstColumn = 0)
    {
        var (random, starts, indices) = (new Random(seed), new List<int> { 0 }, new List<int>());
        for (int row = 0; row < rows; row++)
        {
            var words = new SortedSet<int>();
            while (words.Count < Words && isEmpty?.Invoke(row) != true)
            {
                words.Add((3 * random.Next(1500)) + (words.Count % 2 == 0 ? row % 3 : random.Next(3)));
            }

            indices.AddRange(words.Select(word => firstColumn + (200 * word)));
            starts.Add(indices.Count);
        }

        return new(1 << 20, starts.ToArray(), indices.ToArray(), Enumerable.Repeat(1 / MathF.Sqrt(Words), indices.Count).ToArray());
    }

    public static PredictionScore Score(this Predictor model, RowMatrix<float> rows, Func<int, object> label) =>
        PredictionScore.Measure(model, model.Predict<float>(rows.Labelled(label)));
}
