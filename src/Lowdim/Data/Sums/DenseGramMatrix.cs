using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Adds blocks of dense rows to <see cref="GramMatrix"/>. The columns are cut into bands, and each band meets only the columns
/// up to its own end, which halves the work.
/// </summary>
internal sealed class DenseGramMatrix<T>(GramMatrix total, bool mayRound)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int BlockRows = 2048;

    // The rows that fill one slab with pairs of integers.
    private const int PieceRows = 2 * Slab.Depth;

    // Whole tiles and whole panels.
    private static readonly int BandWidth = 3 * Math.Max(Gemm<T>.PanelWidth, 16);

    private readonly int _columns = total.Columns;
    private readonly T[] _origin = new T[total.Columns];
    private readonly Layer?[] _layers = new Layer[BlockRows / Slab.Depth];
    private readonly DenseMatrix<double>?[] _bandSums = new DenseMatrix<double>[Integers.DivideUp(total.Columns, BandWidth)];

    private int Bands => _bandSums.Length;

    public void Add(DenseMatrix<T> block, RunOptions run)
    {
        run = Bands == 1 ? run with { Threads = 1 } : run;
        if (total.Rows == 0)
        {
            ChooseOrigin(block.Slice(0, Math.Min(block.Rows, PieceRows)));
        }

        var pieces = new Piece[Integers.DivideUp(block.Rows, PieceRows)];
        Work.For(pieces.Length, run, i => pieces[i] = Measure(Part(block, i, PieceRows), _origin));
        Array.ForEach(pieces, piece => Centering.AddWidened<T>(piece.Sums, 1, total.Sums));
        float? scale = IntegerScale(pieces);
        int layerRows = scale is null ? Slab.Depth : PieceRows, layers = Integers.DivideUp(block.Rows, layerRows);
        Work.For(layers, run, i => Fill(_layers[i] ??= new(_columns), Part(block, i, layerRows), scale));
        Work.For(Bands, run, i => Multiply(Bands - 1 - i, layers, scale));
    }

    /// <summary>Moves the products into the total. Until then each band keeps its own, where they lie together.</summary>
    public void Finish()
    {
        foreach (var (band, sums) in _bandSums.Index())
        {
            for (int row = 0; row < sums?.Rows; row++)
            {
                sums.Row(row).CopyTo(total.Upper.Row(row)[(band * BandWidth)..]);
            }
        }
    }

    private static DenseMatrix<T> Part(DenseMatrix<T> block, int index, int rows) =>
        block.Slice(index * rows, Math.Min(rows, block.Rows - (index * rows)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Piece Measure(DenseMatrix<T> rows, ReadOnlySpan<T> origin)
    {
        T[] sums = new T[rows.Columns], squares = new T[rows.Columns];
        bool whole = true;
        for (int row = 0; row < rows.Rows; row++)
        {
            whole &= Centering.Measure<T>(rows.Row(row), origin, sums, squares);
        }

        var most = T.Zero;
        foreach (var square in squares)
        {
            most = T.Max(most, square);
        }

        return new(sums, Math.Sqrt(double.CreateTruncating(most)), whole);
    }

    // Counting from the first row keeps the origin of a constant column exact. Whole numbers keep a whole origin.
    private void ChooseOrigin(DenseMatrix<T> rows)
    {
        var piece = Measure(rows, rows.Row(0));
        for (int column = 0; column < _columns; column++)
        {
            var shift = piece.Sums[column] / T.CreateTruncating(rows.Rows);
            _origin[column] = rows[0, column] + (piece.IsWhole ? T.Round(shift) : shift);
            total.Origin[column] = double.CreateTruncating(_origin[column]);
        }
    }

    /// <summary>The factor that makes 16-bit integers of the block, or null if it is multiplied as it is.</summary>
    private float? IntegerScale(Piece[] pieces)
    {
        double longest = pieces.Max(piece => piece.LongestColumn);
        if (typeof(T) != typeof(float) || !Int16Gemm.IsSupported)
        {
            return null;
        }

        if (longest <= Int16Gemm.LongestVector && Array.TrueForAll(pieces, piece => piece.IsWhole))
        {
            return 1;
        }

        float scale = (float)(Int16Gemm.LongestVector / longest);
        if (!mayRound || !float.IsNormal(scale))
        {
            return null;
        }

        total.RoundingStep = Math.Max(total.RoundingStep, 1 / scale);
        return scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Layer layer, DenseMatrix<T> rows, float? scale)
    {
        const int Group = 32;
        using var scratch = new Scratch<T>(Group * _columns);
        layer.Depth = scale is null ? rows.Rows : Integers.DivideUp(rows.Rows, 2);
        for (int first = 0; first < layer.Depth; first += Group)
        {
            int count = Math.Min(Group, layer.Depth - first);
            for (int row = first; row < first + count; row++)
            {
                var shifted = scratch.Span.Slice((row - first) * _columns, _columns);
                if (scale is float factor)
                {
                    var second = (2 * row) + 1 < rows.Rows ? rows.Row((2 * row) + 1) : _origin;
                    Int16Gemm.Pack(Floats(rows.Row(2 * row)), Floats(second), Floats(_origin), factor, Floats(shifted));
                }
                else
                {
                    Centering.Subtract<T>(rows.Row(row), _origin, shifted);
                }
            }

            for (int band = 0; band < layer.Bands.Length; band++)
            {
                layer.Bands[band].SetRows(first, new Strided<T>(scratch.Span, count, _columns).TakeColumns(band * BandWidth, BandWidth));
            }
        }

        for (int band = 0; band < layer.Bands.Length; band++)
        {
            layer.Bands[band].GetColumns(layer.Depth, layer.Transposed[(band * BandWidth * Layer.Stride)..], Layer.Stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int band, int layers, float? scale)
    {
        int first = band * BandWidth, width = Math.Min(BandWidth, _columns - first), end = first + width;
        using var sums = new Scratch<T>(end * width);
        sums.Span.Clear();
        foreach (var layer in _layers.AsSpan(0, layers))
        {
            if (scale is not null && layer!.Bands[band] is PanelSlab<float> pairs)
            {
                Int16Gemm.Add(new(Floats(layer.Transposed), end, layer.Depth, Layer.Stride), pairs, Floats(sums.Span), width);
            }
            else
            {
                Gemm<T>.Add(new(layer!.Transposed, end, layer.Depth, Layer.Stride), layer.Bands[band], sums.Span, width);
            }
        }

        Centering.AddWidened<T>(sums.Span, 1 / Math.Pow(scale ?? 1, 2), (_bandSums[band] ??= new(end, width)).Values.Span);
    }

    private static Span<float> Floats(Span<T> values) => MemoryMarshal.Cast<T, float>(values);

    private sealed record Piece(T[] Sums, double LongestColumn, bool IsWhole);

    /// <summary>A slab's worth of rows, laid out as both sides of the product.</summary>
    private sealed class Layer(int columns)
    {
        // At this stride the kernel reads the rows where they lie.
        public const int Stride = Slab.Depth;

        private readonly AlignedArray<T> _transposed = new(columns * Stride);

        public int Depth { get; set; }

        public Span<T> Transposed => _transposed.Span;

        public PanelSlab<T>[] Bands { get; } =
            [.. Enumerable.Range(0, columns).Chunk(BandWidth).Select(band => new PanelSlab<T>(Slab.Depth, band.Length))];
    }
}
