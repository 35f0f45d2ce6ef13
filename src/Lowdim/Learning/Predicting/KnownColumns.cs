using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim;

/// <summary>
/// The columns that wide sparse training rows use. Such rows are all about equally far apart, so distance does not give away an empty
/// document or one in another language. The share of its squared length that lies in other columns does.
/// </summary>
internal sealed class KnownColumns(int[] columns, double maxUnknown)
{
    private const string Section = "known_columns";
    private const double MinLimit = 0.8;

    private HashSet<int> Set => field ??= [.. columns];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static KnownColumns Of<T>(SparseMatrix<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var uses = new Dictionary<int, int>();
        foreach (int column in rows.Indices.Span)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(uses, column, out _)++;
        }

        // What only one row uses would be unknown if that row were new.
        Func<int, bool> isShared = column => uses[column] > 1;
        double[] shares = new double[rows.Rows];
        for (int row = 0; row < shares.Length; row++)
        {
            shares[row] = UnknownShare(rows, row, isShared);
        }

        int[] columns = [.. uses.Keys];
        Array.Sort(columns);
        Array.Sort(shares);
        return new(columns, Math.Max(MinLimit, (1 + shares[^(1 + (shares.Length / 500))]) / 2));
    }

    public static KnownColumns? Read(ModelReader model) =>
        model.HasSection(Section) ? new(model.ReadArray<int>(Section), model.GetSection(Section).GetDouble("max_unknown")) : null;

    public void Write(ModelWriter model)
    {
        model.AddSection(Section, new() { ["max_unknown"] = maxUnknown });
        model.AddArray<int>(Section, columns);
    }

    public bool IsStrange<T>(RowMatrix<T> rows, int row)
        where T : unmanaged, IFloatingPointIeee754<T> => UnknownShare(rows, row, Set.Contains) > maxUnknown;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double UnknownShare<T>(RowMatrix<T> rows, int row, Func<int, bool> isKnown)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (all, unknown) = (0.0, 0.0);
        var values = rows.Stored(row);
        var columns = rows.StoredColumns(row);
        for (int i = 0; i < values.Length; i++)
        {
            double square = double.CreateTruncating(values[i]) * double.CreateTruncating(values[i]);
            all += square;
            unknown += isKnown(columns.At(i)) ? 0 : square;
        }

        return double.IsNormal(all) ? unknown / all : 1;
    }
}
