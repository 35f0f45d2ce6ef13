using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// What the methods that cannot change have in common: they score some rows for a query, without reading the rows. They see rows only as
/// points of a <see cref="SearchSpace{T}"/>.
/// </summary>
internal abstract class CandidateFinder
{
    /// <summary>More probes than these find nothing more.</summary>
    public abstract int MaxProbes { get; }

    public static CandidateFinder Build(IndexMethod method, Points points, IndexOptions options, RunOptions run) => method switch
    {
        IndexMethod.Tables => LshTables.Build(points, options, run),
        _ => ProjectionForest.Build(points, options.Seed, run),
    };

    public static CandidateFinder Read(IndexMethod method, ModelReader file, int rows, int width, IndexOptions options)
    {
        var section = file.GetSection(SearchNames.Methods[(int)method]);
        return method switch
        {
            IndexMethod.Signs => BinaryQuantizer.Read(file, section, width, options.Seed),
            IndexMethod.Tables => LshTables.Read(file, section, rows, width, options),
            _ => ProjectionForest.Read(file, section, rows, width, options.Seed),
        };
    }

    /// <summary>The next number of probes that is worth trying.</summary>
    public virtual int ProbesAfter(int probes) => probes + Math.Max(1, probes / 3);

    /// <summary>Offers rows to the list, each at most once; a lower score is more promising.</summary>
    /// <returns>The work, counted and not timed so that tuning is repeatable. A unit is about a nanosecond.</returns>
    public abstract double Offer(ReadOnlySpan<float> point, int probes, Shortlist list);

    /// <summary>Adds its arrays to <paramref name="file"/> and returns its section.</summary>
    public abstract JsonObject Write(ModelWriter file);

    /// <summary>The length of an array that holds so many entries for each row.</summary>
    protected static int LengthFor(long rows, int entries) => rows * entries <= Array.MaxLength
        ? (int)(rows * entries)
        : throw new LowdimException($"This method holds up to {Array.MaxLength / entries} such rows. Split them into several indexes.");
}
