using Lowdim.Formats;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet.Tests;

public sealed class ErrorTests
{
    private readonly MLContext _ml = new(seed: 0);
    private readonly DenseMatrix<float> _rows = Samples.Dense<float>(20, 6);

    public static TheoryData<string> Steps => ["projection", "pca", "features"];

    [Theory]
    [InlineData("Absent", "no column 'Absent'")]
    [InlineData("Label", "'Label' is Boolean, but")]
    [InlineData("Doubles", "'Doubles' is Vector<Double")]
    [InlineData("Features", "vectors of Single of known size")]
    public void AColumnOfAnotherTypeIsRefusedAloneAndInAPipeline(string column, string message)
    {
        var data = _ml.View(column == "Features" ? 0 : 6, _rows.Examples());
        data = _ml.Transforms.Conversion.ConvertType("Doubles", "Features", DataKind.Double).Fit(data).Transform(data);
        var step = _ml.Transforms.LowdimProjection("Out", column, 3);
        AssertFails(message, () => step.Fit(data));
        AssertFails(message, () => step.Append(_ml.Transforms.CopyColumns("Copy", "Out")).Fit(data));
    }

    [Theory]
    [MemberData(nameof(Steps))]
    public void AStepThatLearnsNeedsRows(string step) => AssertFails("The data has no rows", () => Step(step).Fit(_ml.View(6, [])));

    [Fact]
    public void AStepThatLearnsNothingFitsOnTheSchemaAlone()
    {
        var empty = _ml.View(6, []);
        var fitted = _ml.Transforms.LowdimProjection("Out", "Features", 3, ProjectionKind.Sign).Fit(empty);
        Assert.Equal(0, fitted.Transform(empty).Matrix("Out").Rows);
        Samples.AssertSameBytes(Projection.Create(ProjectionKind.Sign, 6, 3).Apply(_rows), fitted.Transform(_ml.View(_rows)).Matrix("Out"));
    }

    [Theory]
    [MemberData(nameof(Steps))]
    public void NanAndInfinityAreErrors(string step)
    {
        var fitted = _ml.Reloaded(Step(step).Fit(_ml.View(_rows)));
        foreach (float bad in new[] { float.NaN, float.NegativeInfinity })
        {
            (_rows.Row(11)[0], _rows.Row(11)[4]) = (0, bad);
            foreach (var data in new[] { _ml.View(_rows), _ml.View(_rows.ToSparse()) })
            {
                AssertFails("'Features' has NaN or infinity in slot 4 of row 11", () => Step(step).Fit(data));
                AssertFails("'Features' has NaN or infinity in slot 4", () => fitted.Transform(data).Matrix("Out"));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Steps))]
    public void AVectorOfAnotherSizeIsAnError(string step)
    {
        var fitted = _ml.Reloaded(Step(step).Fit(_ml.View(_rows)));
        var narrow = Samples.Dense<float>(4, 5, density: 0.5);
        foreach (var data in new[] { _ml.View(narrow), _ml.View(narrow.ToSparse()) })
        {
            AssertFails("'Features' has a vector of 5 values, but the Lowdim step takes 6", () => fitted.Transform(data).Matrix("Out"));
        }

        // ML.NET does not hold objects to the size that they declare.
        AssertFails("a vector of 5 values", () => Step(step).Fit(_ml.View(6, [.. _rows.Examples(), .. narrow.Examples()])));
    }

    [Fact]
    public void AModelOfAnotherWidthIsRefused() => AssertFails(
        "a vector of 6 values, but the Lowdim step takes 9",
        () => _ml.Transforms.LowdimModel("Out", "Features", new(Projection.Create(ProjectionKind.Sign, 9, 2))).Fit(_ml.View(_rows)));

    [Fact]
    public void AModelCannotDropARow()
    {
        _rows.Row(3)[1] = -999;
        var preparation = Preparation.Fit(_rows.AsSource(), new() { Missing = MissingPolicy.DropRows, MissingValues = [-999] });
        var step = _ml.Transforms.LowdimModel("Out", "Features", new(Projection.Create(ProjectionKind.Sign, 6, 2), preparation));
        AssertFails("'Features' cannot be transformed", () => step.Fit(_ml.View(_rows)).Transform(_ml.View(_rows)).Matrix("Out"));
    }

    [Fact]
    public void SlotsInAnotherOrderThanTheModelsAreRefused()
    {
        using var folder = new TempFolder();
        string path = folder.Write("rows.csv", "a,b\n1,2\n3,5\n");
        using var file = DataFile.Open(path);
        var model = new Model(Projection.Create(ProjectionKind.Sign, 2, 2), Preparation.Fit(file, new()));
        var data = _ml.Data.LoadFromTextFile(path, [new("a", DataKind.Single, 0), new("b", DataKind.Single, 1)], ',', hasHeader: true);
        ITransformer Fit(params string[] slots) =>
            _ml.Transforms.Concatenate("In", slots).Append(_ml.Transforms.LowdimModel("Out", "In", model)).Fit(data);

        Samples.AssertSameBytes(
            model.Apply(new DenseMatrix<float>(2, 2, new float[] { 1, 2, 3, 5 })), Fit("a", "b").Transform(data).Matrix("Out"));
        AssertFails("Slot 0 of the column 'In' is 'b', where the Lowdim model takes 'a'", () => Fit("b", "a"));
    }

    [Fact]
    public void APcaThatStopsShortIsAnError()
    {
        var options = new PcaOptions { Components = 5, Solver = PcaSolver.Randomized, MaxIterations = 1 };
        var data = _ml.View(Samples.Dense<float>(400, 300));
        AssertFails("above the tolerance", () => _ml.Transforms.LowdimPca("Out", "Features", options).Fit(data));
    }

    [Fact]
    public void TheStepsOwnNamesAreRefused()
    {
        var data = _ml.Transforms.CopyColumns("__Lowdim.Key", "Label").Fit(_ml.View(_rows)).Transform(_ml.View(_rows));
        AssertFails("Rename the column '__Lowdim.Key'", () => Step("pca").Fit(data));
        AssertFails("Rename the column '__Lowdim.Part1'", () => _ml.Transforms.LowdimProjection("__Lowdim.Part1", "Features", 2));
    }

    // An error on one of ML.NET's threads arrives inside another.
    private static void AssertFails(string message, Func<object> work)
    {
        var error = Assert.ThrowsAny<Exception>(work);
        while (error is not LowdimException && error.InnerException is { } inner)
        {
            error = inner;
        }

        Assert.Contains(message, Assert.IsType<LowdimException>(error).Message, StringComparison.Ordinal);
    }

    private IEstimator<ITransformer> Step(string name) => name switch
    {
        "projection" => _ml.Transforms.LowdimProjection("Out", "Features", 3),
        "pca" => _ml.Transforms.LowdimPca("Out", "Features", new() { Components = 3 }),
        _ => _ml.Transforms.LowdimFourierFeatures("Out", "Features", 8),
    };
}
