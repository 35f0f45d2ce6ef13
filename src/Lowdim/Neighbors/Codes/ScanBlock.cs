using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// A block of codes laid out for a scan under one metric. The scan gives each row a score that is never below what its estimate
/// would give, greater being nearer. The score is a sum of terms, each a figure of the row times one of the query, and of the
/// products of its levels with the query rounded to bytes.
/// </summary>
internal sealed class ScanBlock
{
    /// <summary>The coordinate along the centre line, less <see cref="Origin"/>.</summary>
    public const int CoordinateTerm = 0;

    /// <summary>Minus half the squared length, for L2.</summary>
    public const int SquaresTerm = 1;

    /// <summary>The most that an error of length 1 in the query can change the product by.</summary>
    public const int QueryErrorTerm = 2;

    /// <summary>Room for rounding and, in a refined row, for what the refinement changes. It meets the query's length.</summary>
    public const int SlackTerm = 3;

    /// <summary>From here on, the factor of each segment's levels.</summary>
    public const int FirstGainTerm = 4;

    /// <summary>The share of each term that is left as room for the rounding of float.</summary>
    public const double Rounding = 1e-5;

    // The base code of a refined row is off by more than so many deviations twice in a billion times.
    private const double RefinedDeviations = 6;

    private readonly AlignedArray<float> _terms;
    private readonly SearchMetric _metric;

    public ScanBlock(CodeBlock codes, SearchMetric metric, RunOptions run)
    {
        (Codes, _metric, Rows) = (codes, metric, codes.Rows);
        var (quantizer, refined) = (codes.Quantizer, new bool[Rows]);
        PaddedRows = Integers.RoundUp(Rows, BitPlane.GroupRows);
        Planes = Array.ConvertAll(quantizer.Segments, segment => BitPlane.For(Rows, segment.Columns, segment.Bits));
        HasLowPlanes = Array.Exists(Planes, planes => planes.Length > 1);
        _terms = new(PaddedRows * TermCount);
        _terms.Span.Clear();
        foreach (int row in codes.RefinedRows)
        {
            refined[row] = true;
        }

        IsRefined = refined;
        (Origin, Unit) = metric == SearchMetric.Cosine ? (0, 1) : FindScale();
        Work.ForRanges(Rows, 1024, BitPlane.GroupRows, run.Silent, SetRows);
    }

    public CodeBlock Codes { get; }

    public int Rows { get; }

    public int PaddedRows { get; }

    /// <summary>The planes of each segment.</summary>
    public BitPlane[][] Planes { get; }

    public bool HasLowPlanes { get; }

    public bool[] IsRefined { get; }

    /// <summary>A typical coordinate, which is taken from all so that a large common offset costs no digits.</summary>
    public double Origin { get; }

    /// <summary>The length that the terms are in units of, so that they stay in the range of float.</summary>
    public double Unit { get; }

    public int TermCount => FirstGainTerm + Planes.Length;

    public Strided<float> Terms(int firstRow, int rows) => new(_terms.Span[firstRow..], TermCount, rows, PaddedRows);

    private (double Origin, double Unit) FindScale()
    {
        double[] some = new double[15];
        for (int i = 0; i < some.Length; i++)
        {
            some[i] = Codes.Quantizer.ExtentOf(Codes.CodeOf((int)((long)i * Rows / some.Length))).Coordinate;
        }

        Array.Sort(some);
        var origin = new VectorExtent(some[some.Length / 2], 0);
        double largest = 0;
        for (int row = 0; row < Rows; row++)
        {
            largest = Math.Max(largest, Codes.Quantizer.ExtentOf(Codes.CodeOf(row)).SquaredDistance(origin, 0));
        }

        return (origin.Coordinate, largest == 0 ? 1 : Math.Sqrt(largest));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetRows(int first, int count)
    {
        var (quantizer, group) = (Codes.Quantizer, BitPlane.GroupRows);
        using var scratch = new CodeScratch(quantizer.Inputs);
        using var byRow = new Scratch<float>(group * Levels.Padded(quantizer.Inputs) / sizeof(float));
        using var byStep = new Scratch<float>(byRow.Span.Length);
        double[] decoded = new double[quantizer.Inputs];
        Span<double> weights = stackalloc double[group];
        for (int start = first; start < first + count; start += group)
        {
            int rows = Math.Min(group, first + count - start);
            for (int i = 0; i < rows; i++)
            {
                weights[i] = SetTerms(start + i, decoded, scratch);
            }

            for (int number = 0; number < Planes.Length; number++)
            {
                var segment = quantizer.Segments[number];
                int steps = Levels.Padded(segment.Columns) / sizeof(float);
                if (segment.Bits == 0)
                {
                    continue;
                }

                for (int i = 0; i < rows; i++)
                {
                    var code = Codes.CodeOf(start + i);
                    var levels = segment.LevelsIn(code, scratch);
                    double gain = segment.UnbiasedLengthIn(code) / Math.Sqrt(OrderedSums.Dot(levels, levels));
                    Term(FirstGainTerm + number, start + i) = (float)(gain * weights[i]);
                    MemoryMarshal.Cast<byte, float>(scratch.LevelNumbers)[..steps].CopyTo(byRow.Span[(i * steps)..]);
                }

                // Rows past the last hold any numbers, which meet a gain of zero.
                Transposition.Copy(new Strided<float>(byRow.Span, group, steps), byStep.Span, group);
                foreach (var plane in Planes[number])
                {
                    plane.SetGroup(start / group, MemoryMarshal.Cast<float, uint>(byStep.Span));
                }
            }
        }
    }

    /// <summary>Sets all terms but the gains, and returns the factor by which the row's lengths enter its terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SetTerms(int row, Span<double> decoded, in CodeScratch scratch)
    {
        var quantizer = Codes.Quantizer;
        var code = Codes.CodeOf(row);
        var extent = quantizer.ExtentOf(code);
        double reach = 0, unknown = 0;
        foreach (var segment in quantizer.Segments)
        {
            reach += segment.Bits == 0 ? 0 : segment.UnbiasedLengthIn(code) * segment.UnbiasedLengthIn(code);
            double error = !IsRefined[row] ? 0 : segment.Bits == 0 ? segment.LengthIn(code) : RefinedDeviations * segment.DeviationIn(code);
            unknown += error * error;
        }

        if (IsRefined[row])
        {
            Codes.Decode(row, decoded, scratch);
            double coordinate = quantizer.Center.Split<double>(decoded, scratch.Row);
            extent = new(coordinate, Math.Pow(OrderedSums.Length(scratch.Row[..decoded.Length]), 2));
            unknown = Math.Pow(Math.Sqrt(unknown) + (quantizer.Center.IsDouble ? 0 : 1e-6 * Math.Abs(coordinate)), 2);
        }

        double weight = _metric != SearchMetric.Cosine ? 1 / Unit : extent.SquaredLength == 0 ? 0 : 1 / Math.Sqrt(extent.SquaredLength);
        double along = extent.Coordinate - Origin;
        Term(CoordinateTerm, row) = (float)(along * weight);
        Term(SquaresTerm, row) = (float)(-(1 - Rounding) * ((along * along) + extent.SquaredRest) / 2 * weight * weight);
        Term(QueryErrorTerm, row) = (float)(Math.Sqrt(reach) * weight);
        Term(SlackTerm, row) = (float)((Math.Sqrt(unknown) + (Rounding * (Math.Sqrt(reach) + Math.Abs(along)))) * weight);
        return weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref float Term(int term, int row) => ref _terms.Span[(term * PaddedRows) + row];
}
