using System.Globalization;

namespace Lowdim.Benchmarks;

internal static class CodeWorkloads
{
    private const int Top = 10;
    private const int SavedEvery = 100;

    /// <summary>INPUT BITS OUTPUT. The quantizer is made anew in every run. The output is every hundredth row, decoded.</summary>
    public static Workload Encode(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense();
        Quantizer NewQuantizer() => Quantizer.Create(rows.Columns, int.Parse(arguments[1], CultureInfo.InvariantCulture));
        var quantizer = NewQuantizer();
        byte[] codes = new byte[rows.Rows * quantizer.CodeBytes];
        return new(() => NewQuantizer().Encode(rows, codes), () =>
        {
            var decoded = new DenseMatrix<float>(rows.Rows / SavedEvery, rows.Columns);
            for (int row = 0; row < decoded.Rows; row++)
            {
                quantizer.Decode(codes.AsSpan(row * SavedEvery * quantizer.CodeBytes, quantizer.CodeBytes), decoded.Row(row));
            }

            Workload.Write(arguments[2], decoded);
        });
    }

    /// <summary>COMPRESSED QUERIES each|together OUTPUT. Each query goes alone on one thread, or all go together on all.</summary>
    public static Workload Scan(string[] arguments)
    {
        var (rows, queries) = (CompressedRows.Load(arguments[0]), Workload.Load(arguments[1]).ToDense());
        IReadOnlyList<Neighbor[]> found = [];
        return new(
            arguments[2] == "each"
                ? () => found = [.. Enumerable.Range(0, queries.Rows).Select(query => rows.Search<float>(queries.Row(query), Top))]
                : () => found = rows.Search(queries, Top).Neighbors,
            () => Workload.Write(
                arguments[3],
                new DenseMatrix<float>(found.Count, Top, found.SelectMany(list => list).Select(near => (float)near.Row).ToArray())));
    }
}
