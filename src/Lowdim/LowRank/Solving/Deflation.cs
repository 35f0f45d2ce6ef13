using Lowdim.Kernels;

namespace Lowdim;

/// <summary>Takes known eigenpairs out of a squared matrix, so that the far smaller ones beside them can be found.</summary>
internal static class Deflation
{
    /// <summary>
    /// One step of subspace iteration. A vector that leans toward a weak axis would leave some of its own great value there. The
    /// step shrinks each lean by the ratio of the two values, so what is left is small even beside the weak one.
    /// </summary>
    /// <remarks>The first of <paramref name="pairs"/> are those of <paramref name="sharp"/>, which have had their step.</remarks>
    public static Eigenpairs Sharpen(SymmetricOperator square, Eigenpairs pairs, Eigenpairs sharp, RunOptions run)
    {
        var vectors = pairs.Vectors.Copy<double>();
        var fresh = vectors.Slice(sharp.Count, pairs.Count - sharp.Count);
        (sharp.Count == 0 ? square : Without(square, sharp, run)).Apply(fresh).Values.CopyTo(fresh.Values);
        for (int j = sharp.Count; j < pairs.Count; j++)
        {
            Elementwise.Scale(vectors.Row(j), 1 / pairs.Values[j]);
        }

        GramSchmidt.Orthonormalize(vectors, run.Silent);
        return pairs with { Vectors = vectors };
    }

    /// <summary>P C P, where P removes the parts along the known vectors.</summary>
    public static SymmetricOperator Without(SymmetricOperator square, Eigenpairs known, RunOptions run) => square with
    {
        Apply = vectors => Remove(known.Vectors, square.Apply(Remove(known.Vectors, vectors.Copy<double>(), run)), run),
        Removed = known.Values[0],
    };

    /// <summary>Subtracts from each row its parts along some orthonormal vectors, in place, and returns the rows.</summary>
    public static DenseMatrix<double> Remove(DenseMatrix<double> vectors, DenseMatrix<double> rows, RunOptions run)
    {
        var overlaps = rows.TimesTranspose(vectors, run);
        Elementwise.Scale(overlaps.Values.Span, -1);
        Products.Add(overlaps, vectors, rows, run);
        return rows;
    }
}
