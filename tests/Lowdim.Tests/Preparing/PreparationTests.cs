using System.Globalization;

namespace Lowdim.Tests;

public class PreparationTests
{
    private const double Gap = double.NaN;

    private static readonly DenseMatrix<double> Gaps = Matrix(3, 1, Gap, 5, 3, 4, 6, 8, 2, Gap, 0, 9, 1);

    [Theory]
    [InlineData(MissingPolicy.Mean, new double[] { 1, 5, 5, 3, 4, 6, 8, 2, 4, 0, 9, 1 })]
    [InlineData(MissingPolicy.Zero, new double[] { 1, 0, 5, 3, 4, 6, 8, 2, 0, 0, 9, 1 })]
    [InlineData(MissingPolicy.DropRows, new double[] { 3, 4, 6, 0, 9, 1 })]
    [InlineData(MissingPolicy.DropColumns, new double[] { 1, 3, 8, 0 })]
    [InlineData(MissingPolicy.Keep, new double[] { 1, Gap, 5, 3, 4, 6, 8, 2, Gap, 0, 9, 1 })]
    public void EachPolicyTreatsDenseAndSparseAlike(MissingPolicy policy, double[] expected)
    {
        foreach (var rows in new RowMatrix<double>[] { Gaps, Sparse(Gaps) })
        {
            var prepared = Reloaded(Preparation.Fit(rows.AsSource(), new() { Missing = policy })).Apply(rows);
            Assert.Equal(expected, Values(prepared));
            Assert.Equal(rows.GetType(), prepared.GetType());
        }

        Assert.Equal(Gap, Gaps[0, 1]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(400_000)]
    [InlineData(899_999)]
    public void OneGapIsFoundAnywhereInABlockThatThreadsShare(int place)
    {
        var rows = new DenseMatrix<float>(900, 1000);
        rows.Values.Span[place] = float.NaN;

        var prepared = Preparation.Fit(rows, new() { Missing = MissingPolicy.DropRows }).Apply(rows, new() { Threads = 3 });

        Assert.Equal(899, prepared.Rows);
    }

    [Fact]
    public void ByDefaultGapsAreCountedAcrossBlocksAndTheFirstIsShown()
    {
        var source = Preparation.Fit(Gaps.AsSource()).Apply(Gaps.AsSource());
        string message = Assert.Throws<LowdimException>(() => source.Read<float>(1).Count()).Message;
        Assert.Contains("Row 0, column 1", message);
        Assert.Contains("the first of 2 in 2 rows", message);
    }

    [Fact]
    public void DroppedRowsTakeTheirLabelsAlongAndAreCounted()
    {
        var source = new Labelled(Gaps, ["a", "b", "c", "d"]);
        var prepared = Preparation.Fit(source, new() { Missing = MissingPolicy.DropRows }).Apply(source);
        Assert.Equal(["b", "d"], prepared.ReadAll<double>().Labels!);
        Assert.Equal((null, 2, 2), (prepared.Rows, prepared.CountRows(), prepared.RowsWithMissingValues));
    }

    [Fact]
    public void ANumberCanMarkAGapInEitherPrecision()
    {
        var rows = Matrix(1, 1, -9.9, 3).Copy<float>();
        var preparation = Reloaded(
            Preparation.Fit(rows.AsSource(), new() { Missing = MissingPolicy.Mean, MissingValues = [-9.9] }));
        Assert.Equal([1, 2, 3], Values(preparation.Apply(rows).Copy<double>()));
        Assert.Equal([2], Values(preparation.Apply(Matrix(1, -9.9))));
        Assert.Throws<LowdimException>(() => preparation.WithMissing(MissingPolicy.Zero, [0]).Apply(Sparse(Matrix(1, 1))));
    }

    [Theory]
    [InlineData(MissingPolicy.Error)]
    [InlineData(MissingPolicy.Mean)]
    [InlineData(MissingPolicy.DropRows)]
    public void InfinityIsAlwaysAnError(MissingPolicy policy)
    {
        var rows = Matrix(2, 1, 2, 3, double.NegativeInfinity);
        var error = Assert.Throws<LowdimException>(
            () => Preparation.Fit(rows.AsSource(), new() { Missing = policy }).Apply(rows));
        Assert.Contains("Row 1, column 1", error.Message);
    }

    [Fact]
    public void CleanRowsPassWithoutACopyOrAFittingPass()
    {
        var rows = Matrix(2, 1, 2, 3, 4);
        var source = new Labelled(rows, ["a", "b"]);
        var preparation = Preparation.Fit(source, new() { Missing = MissingPolicy.Zero });
        Assert.Equal((0, false), (source.Passes, preparation.ChangesValues));
        Assert.Same(rows, preparation.Apply(rows));
        Assert.Equal(rows.Values, preparation.Apply(source).Read<double>(10).Single().Values.ToDense().Values);
    }

    [Fact]
    public void StandardKeepsItsDigitsFarFromZeroAndLeavesConstantsAlone()
    {
        var rows = Matrix(2, 1e12 + 1, 0.1, 1e12 + 3, 0.1, 1e12 + 1, Gap, 1e12 + 3, 0.1);
        var preparation = Reloaded(
            Preparation.Fit(rows.AsSource(), new() { Missing = MissingPolicy.Mean, Scale = [Scaling.Standard] }));
        Assert.Equal([-1, 0, 1, 0, -1, 0, 1, 0], Values(preparation.Apply(rows)));
        var affine = preparation.ToAffine()!;
        Assert.Equal([1e12 + 2, 0.1], affine.Offsets!);
        Assert.Equal([1, 1], affine.Factors!);
    }

    [Fact]
    public void StandardDividesSparseColumnsWithoutCentringThem()
    {
        var rows = Matrix(2, 0, 1, 4, 7, 0, 1, 4, 7);
        var options = new PreparationOptions { Scale = [Scaling.Standard] };
        var prepared = Preparation.Fit(Sparse(rows).AsSource(), options).Apply(Sparse(rows));
        AssertClose([0, 1 / 3.0, 2, 7 / 3.0, 0, 1 / 3.0, 2, 7 / 3.0], Values(Assert.IsType<SparseMatrix<double>>(prepared)));
        AssertClose([-1, -1, 1, 1, -1, -1, 1, 1], Values(Preparation.Fit(rows.AsSource(), options).Apply(Sparse(rows))));
    }

    [Fact]
    public void UnitHandlesRowsOfAnySize()
    {
        var rows = Matrix(2, 3, -4, 0, 0, 3e200, 4e200, 3e-200, 4e-200);
        var preparation = Preparation.Fit(rows.AsSource(), new() { Scale = [Scaling.Unit] });
        AssertClose([0.6, -0.8, 0, 0, 0.6, 0.8, 0.6, 0.8], Values(preparation.Apply(rows)));
        Assert.Equal(Values(preparation.Apply(rows)), Values(preparation.Apply(Sparse(rows))));
        Assert.Null(preparation.ToAffine());
        Assert.Contains("cannot be inverted", Assert.Throws<LowdimException>(() => preparation.Invert(rows)).Message);
    }

    [Fact]
    public void Log1pKeepsSmallValuesAndRefusesMinusOne()
    {
        var rows = Matrix(1, 1e-20, 1e-10, Math.E - 1);
        var preparation = Preparation.Fit(rows.AsSource(), new() { Missing = MissingPolicy.DropRows, Scale = [Scaling.Log1p] });
        AssertClose([1e-20, 1e-10 - 5e-21, 1], Values(preparation.Apply(rows)));
        AssertClose(Values(rows), Values(preparation.Invert(preparation.Apply(rows).ToDense())));
        Assert.Contains("Row 2", Assert.Throws<LowdimException>(() => preparation.Apply(Matrix(1, Gap, 0, -1))).Message);
    }

    [Fact]
    public void StepsRunInTheOrderGivenAsInScikitLearn()
    {
        using var folder = new TempFolder();
        string printed = Python.Run(folder, "numpy, sklearn.impute, sklearn.preprocessing", """
            rows = numpy.array([[1, numpy.nan, 5], [3, 4, 6], [8, 2, numpy.nan], [0, 9, 1]])
            rows = numpy.log1p(sklearn.impute.SimpleImputer().fit_transform(rows))
            print(*sklearn.preprocessing.normalize(sklearn.preprocessing.scale(rows)).ravel().tolist())
            """);
        Scaling[] steps = [Scaling.Log1p, Scaling.Standard, Scaling.Unit];
        var options = new PreparationOptions { Missing = MissingPolicy.Mean, Scale = steps };
        double[] expected = [.. printed.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        AssertClose(expected, Values(Reloaded(Preparation.Fit(Gaps.AsSource(), options)).Apply(Gaps)), 1e-13);
    }

    [Fact]
    public void InvertingUndoesTheStepsInReverse()
    {
        var options = new PreparationOptions { Missing = MissingPolicy.DropColumns, Scale = [Scaling.Log1p, Scaling.Standard] };
        var rows = Matrix(2, Gap, 1, 0, 3, 0, 8);
        var preparation = Preparation.Fit(rows.AsSource(), options);
        AssertClose([1, 3, 8], Values(preparation.Invert(preparation.Apply(rows).ToDense())), 1e-14);
    }

    [Fact]
    public void WhatCannotWorkIsRefused()
    {
        var plain = Preparation.None(3);
        Assert.Contains("takes 3", Assert.Throws<LowdimException>(() => plain.Apply(Matrix(2, 1, 2))).Message);
        Assert.Throws<LowdimException>(() => plain.WithMissing(MissingPolicy.Mean));
        Assert.Throws<LowdimException>(() => Preparation.Fit(Gaps.AsSource(), new() { Scale = [Scaling.Unit, Scaling.Unit] }));
        Assert.Throws<LowdimException>(
            () => Preparation.Fit(Matrix(1, Gap).AsSource(), new() { Missing = MissingPolicy.DropColumns }));
        Assert.Throws<LowdimException>(() => Preparation.None(1).WithMissing(MissingPolicy.DropRows).Apply(Matrix(1, Gap)));
        Assert.Throws<LowdimException>(
            () => Preparation.Fit(Matrix(1, 1e200, -1e200).AsSource(), new() { Scale = [Scaling.Standard] }));
    }

    [Fact]
    public void TheWidestSparseDataCostsNoMemoryOrSpace()
    {
        var rows = new SparseMatrix<double>(int.MaxValue, new[] { 0, 2 }, new[] { 5, int.MaxValue - 1 }, new[] { 3, Gap });
        var preparation = Preparation.Fit(rows.AsSource(), new() { Missing = MissingPolicy.Zero, Scale = [Scaling.Unit] });
        Assert.Equal([1, 0], Assert.IsType<SparseMatrix<double>>(Reloaded(preparation).Apply(rows)).Values.ToArray());
        Assert.InRange(Saved(preparation).Length, 1, 1000);
    }

    [Fact]
    public void ASummaryCountsEveryKindOfValue()
    {
        var summary = DataSummary.Measure(Sparse(Matrix(3, 2, 0, Gap, 9, double.PositiveInfinity, 5)).AsSource(), [9]);
        Assert.Equal((2, 3), (summary.Rows, summary.NonZeros));
        Assert.Equal((2, 2, 1), (summary.MissingValues, summary.RowsWithMissingValues, summary.InfiniteValues));
        Assert.Equal((0, 5, 0.5), (summary.Min, summary.Max, summary.Density));
    }

    private static DenseMatrix<double> Matrix(int columns, params double[] values) =>
        new(values.Length / columns, columns, values);

    private static double[] Values(RowMatrix<double> rows) => rows.ToDense().Values.ToArray();

    private static SparseMatrix<double> Sparse(DenseMatrix<double> dense)
    {
        double[] all = Values(dense);
        int[] stored = [.. Enumerable.Range(0, all.Length).Where(i => all[i] != 0)];
        int[] starts = [.. Enumerable.Range(0, dense.Rows + 1).Select(row => stored.Count(i => i < row * dense.Columns))];
        return new(
            dense.Columns, starts, Array.ConvertAll(stored, i => i % dense.Columns), Array.ConvertAll(stored, i => all[i]));
    }

    private static void AssertClose(double[] expected, double[] actual, double share = 1e-15) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= share * Math.Abs(a));

    private static byte[] Saved(Preparation preparation)
    {
        var (model, bytes) = (new ModelWriter("test"), new MemoryStream());
        preparation.Write(model);
        model.Save(bytes);
        return bytes.ToArray();
    }

    private static Preparation Reloaded(Preparation preparation)
    {
        using var model = ModelReader.Open(new MemoryStream(Saved(preparation)));
        return Preparation.Read(model);
    }

    private sealed class Labelled(DenseMatrix<double> rows, string[] labels) : RowSource
    {
        public int Passes { get; private set; }

        public override int Columns => rows.Columns;

        public override long? Rows => rows.Rows;

        public override bool IsSparse => false;

        public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions? run = null)
        {
            Passes++;
            return rows.AsSource().Read<T>(rows.Rows, run).Select(block => block with { Labels = labels });
        }
    }
}
