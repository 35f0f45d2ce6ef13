using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Lowdim.Tests;

/// <summary>Data to learn from, and plain formulas to compare with.</summary>
internal static class Examples
{
    public static readonly RunOptions OneThread = new() { Threads = 1 };
    public static readonly RunOptions ThreeThreads = new() { Threads = 3 };

    /// <summary>Row i is drawn, with variance 1, around centre i mod <paramref name="count"/>.</summary>
    public static (DenseMatrix<T> Rows, DenseMatrix<double> Centres) Clusters<T>(int rows, int columns, int count, double separation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(1);
        var centres = Samples.Of<double>(count, columns, (_, _) => Normal.Sample(random, 0, separation / Math.Sqrt(2)));
        return (Samples.Of<T>(rows, columns, (row, column) => Normal.Sample(random, centres[row % count, column], 1)), centres);
    }

    public static RowSource Labelled<T>(this RowMatrix<T> rows, Func<int, object> label, Func<int, object>? id = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string[] Texts(Func<int, object> text) =>
            [.. Enumerable.Range(0, rows.Rows).Select(row => FormattableString.Invariant($"{text(row)}"))];
        return new RowBlock<T>(rows) { Labels = Texts(label), Ids = id is null ? null : Texts(id) }.AsSource();
    }

    public static RowSource InSmallBlocks(this RowSource source) => new SmallBlocks(source);

    public static byte[] Bytes(this Predictor model)
    {
        using var stream = new MemoryStream();
        new TrainedModel(model).Save(stream);
        return stream.ToArray();
    }

    /// <summary>The model after saving and loading, which must change neither its bytes nor its predictions.</summary>
    public static TModel Reloaded<TModel>(this TModel model, RowMatrix<float> rows)
        where TModel : Predictor
    {
        var loaded = Assert.IsType<TModel>(TrainedModel.Load(new MemoryStream(model.Bytes())).Predictor);
        Assert.Equal(model.Bytes(), loaded.Bytes());
        Samples.AssertSameBytes(model.Predict(rows).Values, loaded.Predict(rows, OneThread).Values);
        return loaded;
    }

    public static double LogDensity(double[] row, double[] mean, double[] covariance)
    {
        var matrix = covariance.Length == row.Length
            ? Matrix<double>.Build.DenseOfDiagonalArray(covariance)
            : Matrix<double>.Build.Dense(row.Length, row.Length, covariance);
        var gap = CreateVector.Dense(row) - CreateVector.Dense(mean);
        return -0.5 * ((gap * matrix.Solve(gap)) + Math.Log(matrix.Determinant()) + (row.Length * Math.Log(2 * Math.PI)));
    }

    public static void AssertNeverFalls(EmHistory history)
    {
        Assert.True(history.Iterations >= 2);
        Assert.All(history.LogLikelihoods.Zip(history.LogLikelihoods.Skip(1)), step =>
            Assert.True(step.Second >= step.First - (1e-10 * Math.Abs(step.First)), $"The log-likelihood fell: {step}."));
    }

    public static void Refused(string cause, Func<object> work) =>
        Assert.Contains(cause, Assert.Throws<LowdimException>(work).Diagnostic.WithFlags());

    private sealed class SmallBlocks(RowSource source) : RowSource
    {
        public override int Columns => source.Columns;

        public override long? Rows => null;

        public override bool IsSparse => source.IsSparse;

        public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null) =>
            source.Read<T>(Math.Min(blockRows, 37), run);
    }
}
