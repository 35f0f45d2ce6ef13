using System.Numerics;
using Microsoft.ML.Data;

namespace Lowdim.MLNet;

/// <summary>
/// A result cut into parts whose sizes are powers of two. The sizes of a loaded mapping's columns come from these attributes, and
/// a trainer needs a known size: joining the parts that the binary digits of k name gives a column of exactly k.
/// </summary>
internal sealed class OutputParts
{
    private const int Count = 21;

    public const int MaxValues = (1 << Count) - 1;

    private readonly float[]?[] _parts = new float[Count][];

    [ColumnName(StepChain.Part + "0"), VectorType(1 << 0)]
    public float[]? Part0 { get => _parts[0]; set => _parts[0] = value; }

    [ColumnName(StepChain.Part + "1"), VectorType(1 << 1)]
    public float[]? Part1 { get => _parts[1]; set => _parts[1] = value; }

    [ColumnName(StepChain.Part + "2"), VectorType(1 << 2)]
    public float[]? Part2 { get => _parts[2]; set => _parts[2] = value; }

    [ColumnName(StepChain.Part + "3"), VectorType(1 << 3)]
    public float[]? Part3 { get => _parts[3]; set => _parts[3] = value; }

    [ColumnName(StepChain.Part + "4"), VectorType(1 << 4)]
    public float[]? Part4 { get => _parts[4]; set => _parts[4] = value; }

    [ColumnName(StepChain.Part + "5"), VectorType(1 << 5)]
    public float[]? Part5 { get => _parts[5]; set => _parts[5] = value; }

    [ColumnName(StepChain.Part + "6"), VectorType(1 << 6)]
    public float[]? Part6 { get => _parts[6]; set => _parts[6] = value; }

    [ColumnName(StepChain.Part + "7"), VectorType(1 << 7)]
    public float[]? Part7 { get => _parts[7]; set => _parts[7] = value; }

    [ColumnName(StepChain.Part + "8"), VectorType(1 << 8)]
    public float[]? Part8 { get => _parts[8]; set => _parts[8] = value; }

    [ColumnName(StepChain.Part + "9"), VectorType(1 << 9)]
    public float[]? Part9 { get => _parts[9]; set => _parts[9] = value; }

    [ColumnName(StepChain.Part + "10"), VectorType(1 << 10)]
    public float[]? Part10 { get => _parts[10]; set => _parts[10] = value; }

    [ColumnName(StepChain.Part + "11"), VectorType(1 << 11)]
    public float[]? Part11 { get => _parts[11]; set => _parts[11] = value; }

    [ColumnName(StepChain.Part + "12"), VectorType(1 << 12)]
    public float[]? Part12 { get => _parts[12]; set => _parts[12] = value; }

    [ColumnName(StepChain.Part + "13"), VectorType(1 << 13)]
    public float[]? Part13 { get => _parts[13]; set => _parts[13] = value; }

    [ColumnName(StepChain.Part + "14"), VectorType(1 << 14)]
    public float[]? Part14 { get => _parts[14]; set => _parts[14] = value; }

    [ColumnName(StepChain.Part + "15"), VectorType(1 << 15)]
    public float[]? Part15 { get => _parts[15]; set => _parts[15] = value; }

    [ColumnName(StepChain.Part + "16"), VectorType(1 << 16)]
    public float[]? Part16 { get => _parts[16]; set => _parts[16] = value; }

    [ColumnName(StepChain.Part + "17"), VectorType(1 << 17)]
    public float[]? Part17 { get => _parts[17]; set => _parts[17] = value; }

    [ColumnName(StepChain.Part + "18"), VectorType(1 << 18)]
    public float[]? Part18 { get => _parts[18]; set => _parts[18] = value; }

    [ColumnName(StepChain.Part + "19"), VectorType(1 << 19)]
    public float[]? Part19 { get => _parts[19]; set => _parts[19] = value; }

    [ColumnName(StepChain.Part + "20"), VectorType(1 << 20)]
    public float[]? Part20 { get => _parts[20]; set => _parts[20] = value; }

    /// <summary>The columns that hold a result of this size, in its order.</summary>
    public static string[] NamesFor(int size) => size <= MaxValues
        ? [.. Enumerable.Range(0, Count).Where(bit => (size & (1 << bit)) != 0).Select(bit => $"{StepChain.Part}{bit}")]
        : throw new LowdimException($"A Lowdim step gives up to {MaxValues} values, not {size}.");

    public void Set(ReadOnlySpan<float> values)
    {
        while (!values.IsEmpty)
        {
            int bit = BitOperations.TrailingZeroCount(values.Length);
            values[..(1 << bit)].CopyTo(_parts[bit] ??= new float[1 << bit]);
            values = values[(1 << bit)..];
        }
    }
}
