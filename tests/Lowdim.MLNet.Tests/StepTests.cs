using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet.Tests;

public sealed class StepTests
{
    private readonly MLContext _ml = new(seed: 0);

    public static TheoryData<ProjectionKind> Kinds => [.. Enum.GetValues<ProjectionKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AProjectionGivesTheLibrarysBytes(ProjectionKind kind)
    {
        foreach (var rows in new[] { Rows(sparse: false), Rows(sparse: true) })
        {
            var step = _ml.Transforms.LowdimProjection("Out", "Features", 23, kind, seed: 7);
            AssertGives(Projection.Create(kind, rows.Columns, 23, seed: 7).Apply(rows), step, rows);
        }
    }

    [Theory]
    [InlineData(false, ProjectionKind.Hadamard)]
    [InlineData(true, ProjectionKind.Sparse)]
    public void TheDefaultKindFollowsTheRows(bool sparse, ProjectionKind kind) => AssertGives(
        Projection.Create(kind, 60, 12).Apply(Rows(sparse)), _ml.Transforms.LowdimProjection("Out", "Features", 12), Rows(sparse));

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData((1 << 20) - 1)]
    [InlineData(1 << 20)]
    public void EverySizeIsKnownBeforeAndAfterLoading(int size)
    {
        var (rows, options) = (Samples.Dense<float>(2, 3), new ProjectionOptions { Nonzeros = 1 });
        AssertGives(
            Projection.Create(ProjectionKind.Sparse, 3, size, options: options).Apply(rows),
            _ml.Transforms.LowdimProjection("Out", "Features", size, ProjectionKind.Sparse, options: options),
            rows);
        AssertGives(
            FourierFeatures.Create(3, size, 0.5).Apply(rows), _ml.Transforms.LowdimFourierFeatures("Out", "Features", size, 0.5), rows);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PcaGivesTheLibrarysBytes(bool sparse)
    {
        var (rows, options) = (Rows(sparse), new PcaOptions { Variance = 0.5, Whiten = true });
        AssertGives(Pca.Fit(rows, options).Apply(rows), _ml.Transforms.LowdimPca("Out", "Features", options), rows);
    }

    [Fact]
    public void PcaFindsALineAndNothingBesideIt()
    {
        // The rows are (1, 1, 1) + t (0, 3, 4) / 5 for t = -5, 0, 5.
        var data = _ml.View(new DenseMatrix<float>(3, 3, new float[] { 1, -2, -3, 1, 1, 1, 1, 4, 5 }));
        var scores = _ml.Transforms.LowdimPca("Out", "Features", new() { Components = 2 }).Fit(data).Transform(data).Matrix("Out");
        Samples.AssertClose(new DenseMatrix<double>(3, 2, new double[] { -5, 0, 0, 0, 5, 0 }), scores, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PcaStreamsRowsOfMixedFormsThatDoNotFitItsMemory(bool mostlySparse)
    {
        var rows = Samples.Of<float>(9000, 20, (row, column) => (row * 7 + column * column) % 11 < 2 ? Math.Sin(row + column) * column : 0);
        var mixed = rows.Examples().Zip(rows.ToSparse().Examples()).Select((pair, row) =>
            (row % 9 == 0) == mostlySparse ? pair.First : pair.Second);
        var data = _ml.View(20, mixed);
        var fitted = _ml.Transforms.LowdimPca("Out", "Features", new() { Components = 3, MemoryBytes = 1000 }).Fit(data);
        var exact = rows.Copy<double>();
        Samples.AssertClose(Pca.Fit(exact, new() { Components = 3 }).Apply(exact), fitted.Transform(data).Matrix("Out"), 1e-4);
    }

    [Theory]
    [InlineData(false, KernelKind.Gaussian, true)]
    [InlineData(true, KernelKind.Gaussian, false)]
    [InlineData(false, KernelKind.Laplacian, false)]
    public void FeaturesTakeTheMedianGamma(bool sparse, KernelKind kernel, bool structured)
    {
        var (rows, options) = (Rows(sparse), new FourierOptions { Kernel = kernel, Structured = structured, Seed = 3 });
        double gamma = KernelSample.Draw<float>(rows.AsSource(), seed: 3).MedianGamma(kernel);
        AssertGives(
            FourierFeatures.Create(60, 101, gamma, options).Apply(rows),
            _ml.Transforms.LowdimFourierFeatures("Out", "Features", 101, options: options),
            rows);
    }

    [Fact]
    public void AModelPreparesItsRows()
    {
        var rows = Samples.Of<float>(30, 8, (row, column) => row == column ? double.NaN : Math.Sin(row * column) + column);
        var preparation = Preparation.Fit(rows.AsSource(), new() { Missing = MissingPolicy.Mean, Scale = [Scaling.Standard] });
        var model = new Model(Projection.Create(ProjectionKind.Gaussian, 8, 5), preparation);
        AssertGives(model.Apply(rows), _ml.Transforms.LowdimModel("Out", "Features", model), rows);
    }

    [Fact]
    public void SparseRowsStaySparse()
    {
        // One dense row would take 8 GB.
        const int Width = 2_000_000_000;
        int[] indices = [5, Width - 1, 77, 1 << 30];
        var rows = new SparseMatrix<float>(Width, new[] { 0, 2, 2, 4 }, indices, new float[] { 1, 2, 3, 4 });
        long before = GC.GetTotalAllocatedBytes();
        var map = Projection.Create(ProjectionKind.Sparse, Width, 40);
        AssertGives(map.Apply(rows), _ml.Transforms.LowdimProjection("Out", "Features", 40), rows);
        AssertGives(
            FourierFeatures.Create(Width, 6, 0.1).Apply(rows), _ml.Transforms.LowdimFourierFeatures("Out", "Features", 6, 0.1), rows);
        Assert.InRange(GC.GetTotalAllocatedBytes() - before, 0, 4L * Width - 1);
    }

    [Fact]
    public void StepsFollowEachOtherUnderAnyNamesAndLeaveNothingBehind()
    {
        const string Odd = "größe: a.b";
        var rows = Rows(sparse: false);
        var data = _ml.View(rows);
        var fitted = _ml.Transforms.LowdimProjection(Odd, "Features", 30, ProjectionKind.Sign)
            .Append(_ml.Transforms.LowdimPca(Odd, Odd, new() { Components = 7 }))
            .Append(_ml.Transforms.LowdimProjection("Features", "Features", 7, ProjectionKind.Sign, seed: 1))
            .Fit(data);
        var projected = Projection.Create(ProjectionKind.Sign, 60, 30).Apply(rows);
        foreach (var output in new[] { fitted.Transform(data), _ml.Reloaded(fitted).Transform(data) })
        {
            Assert.Equal(["Features", "Label", Odd],
                output.Schema.Where(column => !column.IsHidden).Select(column => column.Name).Order(StringComparer.Ordinal));
            Samples.AssertSameBytes(Pca.Fit(projected, new() { Components = 7 }).Apply(projected), output.Matrix(Odd));
            Samples.AssertSameBytes(Projection.Create(ProjectionKind.Sign, 60, 7, seed: 1).Apply(rows), output.Matrix("Features"));
        }
    }

    [Fact]
    public void CursorsOnManyThreadsDoNotShareResults()
    {
        var rows = Samples.Dense<float>(20_000, 16);
        var data = _ml.Data.Cache(_ml.View(rows), "Features");
        Assert.Equal(rows.Rows, data.Matrix("Features").Rows);
        var output = _ml.Reloaded(_ml.Transforms.LowdimFourierFeatures("Out", "Features", 13, gamma: 0.1).Fit(data)).Transform(data);
        var expected = FourierFeatures.Create(16, 13, 0.1).Apply(rows);
        Parallel.For(0, 4, _ => Samples.AssertSameBytes(expected, output.Matrix("Out")));
    }

    [Fact]
    public void ATrainerFollowsAndAnEnginePredicts()
    {
        // No line parts a disc from the ring around it.
        var examples = Samples.Of<float>(400, 2, (row, column) =>
            (row % 2 == 0 ? 0.5 : 2) * Math.Sin(row + (column * Math.PI / 2))).Examples();
        Array.ForEach(examples, example => example.Label = example.Features.DenseValues().Sum(value => value * value) < 1);
        var data = _ml.View(2, examples[..300]);
        var trainer = _ml.BinaryClassification.Trainers.LbfgsLogisticRegression(featureColumnName: "Out");
        var step = _ml.Transforms.LowdimFourierFeatures("Out", "Features", 50);
        var (fitted, lifted) = (step.Append(trainer).Fit(data), _ml.Reloaded(step.Fit(data)));
        var input = SchemaDefinition.Create(typeof(Example));
        input["Features"].ColumnType = data.Schema["Features"].Type;
        var expected = lifted.Transform(_ml.View(2, examples)).Matrix("Out");
        foreach (var pipeline in new[] { fitted, _ml.Reloaded(fitted), lifted.Append(trainer.Fit(lifted.Transform(data))) })
        {
            using var engine = _ml.Model.CreatePredictionEngine<Example, Answer>(pipeline, inputSchemaDefinition: input);
            Answer[] answers = [.. examples[300..].Select(engine.Predict)];
            Assert.Equal(examples[300..].Select(example => example.Label), answers.Select(answer => answer.PredictedLabel));
            Assert.Equal(expected.Slice(300, 100).Values.ToArray(), answers.SelectMany(answer => answer.Out));
        }
    }

    private static RowMatrix<float> Rows(bool sparse) =>
        sparse ? Samples.Dense<float>(90, 60, density: 0.05).ToSparse() : Samples.Dense<float>(90, 60);

    private void AssertGives(DenseMatrix<float> expected, IEstimator<ITransformer> step, RowMatrix<float> rows)
    {
        var data = _ml.View(rows);
        var fitted = step.Fit(data);
        foreach (var pipeline in new[] { fitted, _ml.Reloaded(fitted) })
        {
            Assert.Equal(
                new VectorDataViewType(NumberDataViewType.Single, expected.Columns), pipeline.GetOutputSchema(data.Schema)["Out"].Type);
            Samples.AssertSameBytes(expected, pipeline.Transform(data).Matrix("Out"));
        }
    }

    private sealed class Answer
    {
        public bool PredictedLabel { get; set; }

        public float[] Out { get; set; } = [];
    }
}
