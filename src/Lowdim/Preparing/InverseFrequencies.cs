using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>In how many rows each column is not zero, and the weights of <see cref="Scaling.Idf"/> that follow from it.</summary>
internal sealed class InverseFrequencies
{
    public const int MaxColumnBits = 26;

    private const string Section = "idf";
    private const int MaxWeightsKept = 1 << 16;
    private const int RowsAtOnce = 64;

    // Hashed columns hit the counts at random, so each is fetched so many entries early.
    private const int Ahead = 24;

    private readonly int _rows;
    private readonly int[] _counts;
    private readonly double[] _weightOfCount;

    private InverseFrequencies(int rows, int[] counts)
    {
        (_rows, _counts, _weightOfCount) = (rows, counts, new double[Math.Min(rows, MaxWeightsKept)]);
        for (int count = 0; count < _weightOfCount.Length; count++)
        {
            _weightOfCount[count] = WeightOf(count);
        }
    }

    public static InverseFrequencies Of(RowSource source, RunOptions? run) => source.Columns <= 1 << MaxColumnBits
        ? source.Sum<double, DocumentCounts>(new(source.Schema), run).Result
        : throw source.Schema.Place.PastLimit(
            $"{Setting.Scale.Is(Scaling.Idf)} takes up to {1 << MaxColumnBits} columns, not {source.Columns}.");

    public static InverseFrequencies Read(ModelReader model, int width)
    {
        var section = model.GetSection(Section);
        int rows = section.GetInt32("rows", min: 0), used = section.GetInt32("columns_used", 0, width);
        var (columns, found) = (model.ReadArray<int>("idf_columns", used), model.ReadArray<int>("idf_counts", used));
        if (width > 1 << MaxColumnBits || SparseMatrix<float>.FindBadIndex(columns, width) is not null
            || found.AsSpan().ContainsAnyExceptInRange(0, rows))
        {
            throw section.Damaged("columns_used", "does not fit the arrays");
        }

        int[] counts = new int[width];
        for (int i = 0; i < used; i++)
        {
            counts[columns[i]] = found[i];
        }

        return new(rows, counts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ModelWriter model)
    {
        int used = _counts.Length - _counts.AsSpan().Count(0);
        var (columns, found) = (new int[used], new int[used]);
        for (int column = 0, i = 0; i < used; column++)
        {
            (columns[i], found[i]) = (column, _counts[column]);
            i += _counts[column] != 0 ? 1 : 0;
        }

        model.AddArray<int>("idf_columns", columns);
        model.AddArray<int>("idf_counts", found);
        model.AddSection(Section, new() { ["rows"] = _rows, ["columns_used"] = used });
    }

    public void Apply<T>(RowMatrix<T> block, RunOptions run, bool undo = false)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Work.ForRanges(block.Rows, RowsAtOnce, 1, run.Silent, (first, count) => Weigh(block.Slice(first, count), undo));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(RowMatrix<double> block, int[] counts, int firstColumn, int width)
    {
        static int PlaceOf(ReadOnlySpan<int> columns, int column) => columns.BinarySearch(column) is var at && at < 0 ? ~at : at;
        for (int row = 0; row < block.Rows; row++)
        {
            var values = block.Stored(row);
            var columns = block.StoredColumns(row);
            int end = columns.IsEmpty ? values.Length : PlaceOf(columns, firstColumn + width);
            for (int start = PlaceOf(columns, firstColumn), i = start - Ahead; i < end; i++)
            {
                if (i + Ahead < end)
                {
                    Prefetching.Start(ref counts[columns.At(i + Ahead)]);
                }

                if (i >= start && values[i] != 0)
                {
                    counts[columns.At(i)]++;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh<T>(RowMatrix<T> block, bool undo)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (counts, weights) = (_counts, _weightOfCount);
        for (int row = 0; row < block.Rows; row++)
        {
            var values = block.Stored(row);
            var columns = block.StoredColumns(row);
            for (int i = 0; i < values.Length; i++)
            {
                Prefetching.Start(ref counts[columns.At(Math.Min(i + Ahead, values.Length - 1))]);
                int count = counts[columns.At(i)];
                double weight = (uint)count < (uint)weights.Length ? weights[count] : WeightOf(count);
                values[i] = T.CreateTruncating(double.CreateTruncating(values[i]) * (undo ? 1 / weight : weight));
            }
        }
    }

    private double WeightOf(int count) => 1 + Math.Log((1.0 + _rows) / (1.0 + count));

    internal sealed class DocumentCounts(Schema schema) : IBlockSum
    {
        private readonly int[] _counts = new int[schema.Columns];
        private int _rows;

        public string Name => "Frequencies";

        public InverseFrequencies Result => new(_rows, _counts);

        public void Add<T>(RowSource rows, RunOptions run)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            foreach (var block in rows.Read<double>(rows.BlockRows, run))
            {
                AddRows(block.Rows);

                // Each thread counts its own range of columns.
                int share = Integers.DivideUp(_counts.Length, rows.IsSparse ? run.Threads : 1);
                Work.For(Integers.DivideUp(_counts.Length, share), run.Silent, part => Count(block.Values, _counts, part * share, share));
            }
        }

        public void Write(ModelWriter part) => Result.Write(part);

        public void Merge(ModelReader part)
        {
            var more = Read(part, _counts.Length);
            AddRows(more._rows);
            TensorPrimitives.Add<int>(_counts, more._counts, _counts);
        }

        private void AddRows(int more) => _rows += more <= int.MaxValue - _rows
            ? more
            : throw schema.Place.PastLimit($"{Setting.Scale.Is(Scaling.Idf)} takes up to {int.MaxValue} rows. Fit it on a part of them.");
    }
}
