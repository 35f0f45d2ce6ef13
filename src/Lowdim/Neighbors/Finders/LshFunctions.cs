using System.Runtime.CompilerServices;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// The locality-sensitive functions of all tables. Each cuts a random direction at its median (a hyperplane), or into slabs of
/// equal width: Gaussian directions for L2 and Cauchy ones for L1 (Datar et al., 2004). A table's key is a sum of its functions'
/// values times random words, so stepping to the next slab is one addition.
/// </summary>
internal sealed class LshFunctions
{
    private const int SampleRows = 512;

    // In quartile ranges of the projected rows. A function then gives a little over one bit.
    private const float SlabSpreads = 2;

    private readonly uint[] _words;

    public LshFunctions(int width, int perTable, IndexOptions options, float[] origins, float slab)
    {
        (PerTable, Origins, Slab, _words) = (perTable, origins, slab, new uint[origins.Length]);
        Directions = DirectionsFor(width, origins.Length, options);
        new RandomTable(options.Seed, Purpose.Buckets).Words(0, _words);
    }

    public Projection Directions { get; }

    public int PerTable { get; }

    /// <summary>Where each function's first cut lies.</summary>
    public float[] Origins { get; }

    /// <summary>The width of a slab, or 0 for hyperplanes.</summary>
    public float Slab { get; }

    public static LshFunctions Fit(Points points, int tables, int perTable, IndexOptions options, RunOptions run)
    {
        var projected =
            DirectionsFor(points.Width, tables * perTable, options).Apply(points.Sample(SampleRows, run), run.Silent).Transpose();
        var (origins, spreads, count) = (new float[projected.Rows], new float[projected.Rows], projected.Columns);
        for (int i = 0; i < origins.Length; i++)
        {
            projected.Row(i).Sort();
            (origins[i], spreads[i]) = (projected[i, count / 2], projected[i, 3 * count / 4] - projected[i, count / 4]);
        }

        Array.Sort(spreads);
        float slab = options.Metric is SearchMetric.L2 or SearchMetric.L1 ? Math.Max(SlabSpreads * spreads[spreads.Length / 2], 1e-6f) : 0;
        var random = new RandomSequence(new(options.Seed, Purpose.Buckets), row: 1);
        for (int i = 0; i < origins.Length; i++)
        {
            origins[i] += slab * random.NextWord() / uint.MaxValue;
        }

        return new(points.Width, perTable, options, origins, slab);
    }

    /// <summary>
    /// The key of a projected point in a table. For each function it also writes, as <see cref="ScoreKeys"/>, how far the nearest
    /// cut is and what crossing it adds to the key.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint KeyOf(ReadOnlySpan<float> projected, int table, Span<long> crossings)
    {
        uint key = 0;
        for (int i = 0, function = table * PerTable; i < PerTable; i++, function++)
        {
            float value = (projected[function] - Origins[function]) / (Slab > 0 ? Slab : 1);
            float cut = Slab > 0 ? MathF.Round(value) : 0;
            uint below = value < cut ? 1u : 0;
            key += ((uint)(int)cut - below) * _words[function];
            crossings[i] = ScoreKeys.Of(Math.Abs(value - cut), (int)(((2 * below) - 1) * _words[function]));
        }

        return key;
    }

    private static Projection DirectionsFor(int width, int count, IndexOptions options) =>
        Projection.Create(options.Metric == SearchMetric.L1 ? ProjectionKind.Cauchy : ProjectionKind.Gaussian, width, count, options.Seed);
}
