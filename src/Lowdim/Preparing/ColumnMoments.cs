using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// The mean and deviation of each column, skipping NaN. Sums are taken row by row around the column's first value, so they
/// keep their digits far from zero and do not depend on the block size.
/// </summary>
internal sealed class ColumnMoments(int columns) : IBlockSum
{
    private const int MaxColumns = 1 << 24;
    private const string Section = "moments";

    private readonly Sums[] _sums = new Sums[columns];
    private long _rows;

    public string Name => "Moments";

    /// <summary>Reads all of <paramref name="source"/>. <paramref name="asker"/> is for errors.</summary>
    public static ColumnMoments Of(RowSource source, Phrase asker, RunOptions? run)
    {
        var place = source.Schema.Place;
        var moments = source.Columns <= MaxColumns
            ? source.Sum<double, ColumnMoments>(new(source.Columns), run)
            : throw place.PastLimit($"{asker} keeps numbers for each column, and {source.Columns} pass its limit of {MaxColumns}.");
        return moments._rows == 0 ? throw place.Error($"there are no rows for {asker} to learn from.")
            : Array.TrueForAll(moments._sums, sums => double.IsFinite(sums.Squares)) ? moments
            : throw place.Error($"the values are too large for {asker}; their squares overflow.");
    }

    public void Add<T>(RowSource rows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (var block in rows.Read<T>(rows.BlockRows, run))
        {
            Add(block.Values);
        }
    }

    public void Write(ModelWriter part)
    {
        part.AddSection(Section, new() { ["rows"] = _rows });
        part.AddArray<long>("counts", _sums.SelectMany(sums => new[] { sums.Stored, sums.Missing }).ToArray());
        part.AddArray<double>("sums", _sums.SelectMany(sums => new[] { sums.Origin, sums.Sum, sums.Squares }).ToArray());
    }

    public bool HasMissing(int column) => _sums[column].Missing > 0;

    public bool IsAllMissing(int column) => _sums[column].Missing == _rows;

    /// <summary>The mean, or 0 for a column without values.</summary>
    public double Mean(int column)
    {
        var sums = _sums[column];
        return sums.Stored == 0 ? 0 : sums.StoredMean * ((double)sums.Stored / (_rows - sums.Missing));
    }

    public double Deviation(int column)
    {
        var sums = _sums[column];
        if (sums.Stored == 0)
        {
            return 0;
        }

        // The zeros that a sparse matrix does not store join as a second group.
        double count = _rows - sums.Missing;
        double share = sums.Stored / count;
        double within = Math.Max(0, sums.Squares - (sums.Sum / sums.Stored * sums.Sum)) / count;
        return double.Hypot(Math.Sqrt(within), sums.StoredMean * Math.Sqrt(share * (1 - share)));
    }

    public void Merge(ModelReader part)
    {
        var (counts, numbers) = (part.ReadArray<long>("counts", 2L * _sums.Length), part.ReadArray<double>("sums", 3L * _sums.Length));
        _rows += part.GetSection(Section).GetInt64("rows");
        for (int column = 0; column < _sums.Length; column++)
        {
            ref var sums = ref _sums[column];
            var (stored, origin, sum) = (counts[2 * column], numbers[3 * column], numbers[(3 * column) + 1]);
            sums.Origin = sums.Stored == 0 ? origin : sums.Origin;
            double shift = stored == 0 ? 0 : origin - sums.Origin;
            sums.Squares += numbers[(3 * column) + 2] + (shift * ((2 * sum) + (stored * shift)));
            sums.Sum += sum + (stored * shift);
            (sums.Stored, sums.Missing) = (sums.Stored + stored, sums.Missing + counts[(2 * column) + 1]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(RowMatrix<T> block)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        _rows += block.Rows;
        for (int row = 0; row < block.Rows; row++)
        {
            var values = block.Stored(row);
            var columns = block.StoredColumns(row);
            for (int i = 0; i < values.Length; i++)
            {
                ref var sums = ref _sums[columns.At(i)];
                double value = double.CreateTruncating(values[i]);
                if (double.IsNaN(value))
                {
                    sums.Missing++;
                    continue;
                }

                sums.Origin = sums.Stored++ == 0 ? value : sums.Origin;
                sums.Sum += value - sums.Origin;
                sums.Squares += (value - sums.Origin) * (value - sums.Origin);
            }
        }
    }

    private struct Sums
    {
        public long Stored;
        public long Missing;
        public double Origin;
        public double Sum;
        public double Squares;

        public readonly double StoredMean => Origin + (Sum / Stored);
    }
}
