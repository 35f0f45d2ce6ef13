namespace Lowdim;

/// <summary>A row of a source.</summary>
/// <param name="Index">Its place, counting from 0.</param>
/// <param name="Id">Its name, if the source has names.</param>
public readonly record struct RowName(long Index, string? Id);

/// <summary>Two rows and their distance before and after an embedding: squared for L2, plain for L1.</summary>
/// <param name="First">The earlier row.</param>
/// <param name="Second">The later row.</param>
/// <param name="Original">The distance of the original rows.</param>
/// <param name="Reduced">The distance of the reduced rows.</param>
public readonly record struct RowPair(RowName First, RowName Second, double Original, double Reduced)
{
    /// <summary><see cref="Reduced"/> over <see cref="Original"/>.</summary>
    public double Ratio => Reduced / Original;

    /// <summary>The rising numbers of the rows of some pairs.</summary>
    internal static long[] RowsOf(IEnumerable<RowPair> pairs) =>
        [.. pairs.SelectMany(pair => new[] { pair.First.Index, pair.Second.Index }).Distinct().Order()];
}
