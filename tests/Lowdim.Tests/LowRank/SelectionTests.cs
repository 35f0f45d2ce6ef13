using MathNet.Numerics.LinearAlgebra;

namespace Lowdim.Tests;

public sealed class SelectionTests
{
    private static readonly DenseMatrix<double> Data = Samples.Dense<double>(60, 25, density: 0.5);

    [Theory]
    [InlineData(8, null)]
    [InlineData(null, 9)]
    [InlineData(8, 12)]
    [InlineData(8, 40)]
    public void ErrorsEqualThoseOfExplicitPseudoInverses(int? columns, int? rows)
    {
        var a = Data.ToMathNet();
        foreach (var source in new[] { Data.AsSource(), new Trickle(Data.ToSparse().AsSource()) })
        {
            var selection = Selection.Draw(source, new() { Columns = columns, Rows = rows, Rank = 3 });
            Matrix<double> Taken(bool ofRows) => Matrix<double>.Build.DenseOfRowArrays(
                (ofRows ? selection.TakeRows<double>(source) : selection.TakeColumns<double>(source))
                    .SelectMany(block => block.Values.ToDense().ToRows()));
            var rebuilt = columns is null ? a : Taken(false) * Taken(false).PseudoInverse() * a;
            rebuilt = rows is null ? rebuilt : rebuilt * Taken(true).PseudoInverse() * Taken(true);
            Assert.Equal((columns ?? 0, rows ?? 0), (selection.Columns.Count, selection.Rows.Count));
            Planted.AssertRelative(
                [a.FrobeniusNorm(), (a - rebuilt).FrobeniusNorm(), a.Svd().S.SubVector(3, 22).L2Norm()],
                [selection.Norm, selection.Error, selection.BestError],
                1e-10);
            Assert.Equal(columns * rows is null, selection.Core is null);
            Assert.True(
                selection.Core is null || (rebuilt - (Taken(false) * selection.Core.ToMathNet() * Taken(true))).FrobeniusNorm() < 1e-9);
        }
    }

    [Fact]
    public void ChancesFollowTheNormsOrTheLeverageScores()
    {
        var a = Data.ToMathNet();
        var svd = a.Svd();
        void Check(SelectionMethod method, Func<int, double> ofColumn, Func<int, double> ofRow)
        {
            var selection = Selection.Draw(Data.AsSource(), new() { Columns = 9, Rows = 9, Rank = 4, Method = method });
            Assert.All(selection.Columns, pick => Assert.Equal(ofColumn(pick.Index), pick.Probability, 1e-11));
            Assert.All(selection.Rows, pick => Assert.Equal(ofRow(pick.Index), pick.Probability, 1e-11));
        }

        Check(SelectionMethod.Uniform, _ => 1.0 / 25, _ => 1.0 / 60);
        Check(
            SelectionMethod.Norm,
            j => Math.Pow(a.Column(j).L2Norm() / a.FrobeniusNorm(), 2),
            i => Math.Pow(a.Row(i).L2Norm() / a.FrobeniusNorm(), 2));
        Check(SelectionMethod.Leverage, j => svd.VT.Column(j).Take(4).Average(x => x * x), i => svd.U.Row(i).Take(4).Average(x => x * x));
    }

    // The rarest item's weight has a deviation of about 2.7, so its mean over 40,000 draws is within 0.04 at three deviations.
    [Fact]
    public void WeightsAreUnbiased()
    {
        double[] scores = [1, 1.5, 2, 4, 8, 30, 0], sums = new double[7];
        for (ulong seed = 0; seed < 40_000; seed++)
        {
            Array.ForEach(WeightedDraw.Take(scores, 4, seed, 0), pick => sums[pick.Index] += pick.Weight / 40_000);
        }

        Planted.AssertRelative([1, 1, 1, 1, 1, 1, 0], sums, 0.04);
    }

    [Fact]
    public void LeverageFindsTheSmallColumnThatNormsMiss()
    {
        var data = Samples.Of<double>(40, 100, (row, column) => column == 77 ? row % 2 : column > 90 ? 0 : 10 + row);
        var leverage = Selection.Draw(data.AsSource(), new() { Columns = 8, Rank = 2 });
        Assert.Contains(77, leverage.Columns.Select(pick => pick.Index));
        Assert.InRange(leverage.Error, 0, 1e-6 * leverage.Norm);
        Assert.InRange(Selection.Draw(data.AsSource(), new() { Columns = 8, Method = SelectionMethod.Norm }).Error, 1, 10);
        Assert.Contains(
            "Only 91 columns",
            Assert.Single(Selection.Draw(data.AsSource(), new() { Columns = 95, Method = SelectionMethod.Norm }).Warnings));
    }

    [Fact]
    public void ScaledRowsKeepTheSquaresOfTheWhole()
    {
        var data = Samples.Dense<double>(4000, 4);
        var selection = Selection.Draw(data.AsSource(), new() { Rows = 2000, Method = SelectionMethod.Norm });
        var coreset = selection.TakeRows<double>(data.AsSource(), weighted: true).Single().Values.ToDense();
        Samples.AssertClose(Samples.PlainProduct(data.Transpose(), data), Samples.PlainProduct(coreset.Transpose(), coreset), 0.07);
    }
}
