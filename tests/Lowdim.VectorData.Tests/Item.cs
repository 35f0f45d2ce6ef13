namespace Lowdim.VectorData.Tests;

/// <summary>A record whose vector follows from its version, so that a vector that is out of step with its record shows.</summary>
internal sealed class Item
{
    public const int Dimensions = 32;

    [VectorStoreKey]
    public int Key { get; set; }

    [VectorStoreData]
    public int Version { get; set; }

    [VectorStoreData(IsIndexed = true)]
    public int Group { get; set; }

    [VectorStoreVector(Dimensions, DistanceFunction = DistanceFunction.EuclideanDistance)]
    public float[]? Vector { get; set; }

    public static Item Of(int key, int version) =>
        new() { Key = key, Version = version, Group = version % 1000, Vector = VectorOf(version) };

    public static IEnumerable<Item> Range(int first, int count) => Enumerable.Range(first, count).Select(key => Of(key, key));

    /// <summary>A point near one of 20 centres. It uses no <see cref="Random"/>, whose sequence a fixture could not count on.</summary>
    public static float[] VectorOf(int version) =>
        [.. Enumerable.Range(0, Dimensions).Select(i => (2 * Uniform(-1 - Math.Abs(version % 20), i)) + Uniform(version, i))];

    public static double Distance(float[] x, float[] y) => Math.Sqrt(x.Zip(y, (a, b) => ((double)a - b) * ((double)a - b)).Sum());

    private static float Uniform(int row, int column) =>
        ((System.IO.Hashing.XxHash32.HashToUInt32(BitConverter.GetBytes(((long)row << 8) + column)) >> 8) / (float)(1 << 23)) - 1;
}
