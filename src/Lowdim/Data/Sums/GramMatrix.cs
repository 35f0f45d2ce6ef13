using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The column sums and X^T X of some rows, taken about an origin near their mean and kept in double. They do not depend on the
/// thread count or on the source's blocks. NaN, infinity and overflow are not refused here: see <see cref="IsFinite"/>.
/// </summary>
internal sealed class GramMatrix : IBlockSum
{
    private const int SparseBlockRows = 4096;
    private const string Section = "rows";

    public GramMatrix(int columns)
    {
        Upper = new(columns, columns);
        (Origin, Sums) = (new double[columns], new double[columns]);
    }

    /// <summary>Whether floats may be rounded to about 11 bits, for twice the speed. Small integers get it anyway.</summary>
    public bool MayRound { get; init; }

    public string Name => "Products";

    public int Columns => Sums.Length;

    public long Rows { get; set; }

    /// <summary>What was subtracted from every row. It is zero for sparse rows.</summary>
    public double[] Origin { get; }

    public double[] Sums { get; }

    /// <summary>The products on and above the diagonal. What lies below means nothing.</summary>
    public DenseMatrix<double> Upper { get; }

    /// <summary>The widest step to which values were rounded, or 0 if none were.</summary>
    public double RoundingStep { get; set; }

    public double[] Mean => [.. Origin.Select((origin, column) => origin + (Sums[column] / Rows))];

    public bool IsFinite => Enumerable.Range(0, Columns).All(column => double.IsFinite(Upper[column, column]));

    /// <summary>Reads all rows once. Dense rows are multiplied in <typeparamref name="T"/>, and sparse ones in double.</summary>
    public static GramMatrix Of<T>(RowSource source, RunOptions run, bool mayRound = false)
        where T : unmanaged, IFloatingPointIeee754<T> => source.Sum<T, GramMatrix>(new(source.Columns) { MayRound = mayRound }, run);

    public void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dense = rows.IsSparse ? null : new DenseGramMatrix<T>(this, MayRound);
        foreach (var block in EvenBlocks.Read<T>(rows, dense is null ? SparseBlockRows : DenseGramMatrix<T>.BlockRows, run))
        {
            if (block is SparseMatrix<T> sparse)
            {
                Work.For(run.Threads, run.Silent, share => AddSparse(sparse, share, run.Threads));
            }
            else
            {
                dense!.Add(block.ToDense(), run.Silent);
            }

            Rows += block.Rows;
        }

        dense?.Finish();
    }

    public void Write(ModelWriter part)
    {
        part.AddSection(Section, new() { ["count"] = Rows, ["rounding_step"] = RoundingStep });
        part.AddArray<double>("origin", Origin);
        part.AddArray<double>("sums", Sums);
        part.AddArray<double>("products", Upper.Values);
    }

    public void Merge(ModelReader part)
    {
        var section = part.GetSection(Section);
        var other = new GramMatrix(Columns) { Rows = section.GetInt64("count"), RoundingStep = section.GetDouble("rounding_step") };
        part.ReadArray<double>("origin", Columns).CopyTo(other.Origin, 0);
        part.ReadArray<double>("sums", Columns).CopyTo(other.Sums, 0);
        part.ReadArray<double>("products", (long)Columns * Columns).CopyTo(other.Upper.Values);
        Merge(other);
    }

    /// <summary>Adds the rows of <paramref name="other"/>. Merging the same parts in the same order gives the same bytes.</summary>
    public void Merge(GramMatrix other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.Columns, Columns);
        if (Rows == 0)
        {
            other.Origin.CopyTo(Origin, 0);
        }

        double[] shift = [.. other.Origin.Zip(Origin, (theirs, ours) => theirs - ours)];
        Elementwise.AddScaled<double>(other.Shifted(shift).Values.Span, 1, Upper.Values.Span);
        Elementwise.AddScaled<double>(other.Sums, 1, Sums);
        Elementwise.AddScaled<double>(shift, other.Rows, Sums);
        Rows += other.Rows;
        RoundingStep = Math.Max(RoundingStep, other.RoundingStep);
    }

    /// <summary>The whole symmetric matrix for the rows less their mean.</summary>
    public DenseMatrix<double> Centered() => Shifted([.. Sums.Select(sum => -sum / Math.Max(Rows, 1))]);

    /// <summary>The whole symmetric matrix for the rows as they came.</summary>
    public DenseMatrix<double> Uncentered() => Shifted(Origin);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DenseMatrix<double> Shifted(double[] shift)
    {
        int size = Columns;
        var whole = DenseMatrix<double>.Uninitialized(size, size);
        var values = whole.Values.Span;
        for (int i = 0; i < size; i++)
        {
            var upper = Upper.Row(i);
            for (int j = i; j < size; j++)
            {
                values[(i * size) + j] = values[(j * size) + i] = upper[j] + (Sums[i] * shift[j])
                    + (shift[i] * (Sums[j] + (Rows * shift[j])));
            }
        }

        return whole;
    }

    // Each thread owns some rows of the result, so every entry is summed in the order of the data.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSparse<T>(SparseMatrix<T> block, int share, int shares)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int row = 0; row < block.Rows; row++)
        {
            var indices = block.RowIndices(row);
            var values = block.RowValues(row);
            for (int i = 0; i < indices.Length; i++)
            {
                if (indices[i] / 8 % shares != share)
                {
                    continue;
                }

                double value = double.CreateTruncating(values[i]);
                var target = Upper.Row(indices[i]);
                Sums[indices[i]] += value;
                for (int j = i; j < indices.Length; j++)
                {
                    target[indices[j]] += value * double.CreateTruncating(values[j]);
                }
            }
        }
    }
}
