using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// The record that one map, or one compressed file, kept every pair of one set of rows within eps. It says nothing of other rows.
/// </summary>
public sealed record Certificate
{
    internal const string SectionName = "certificate";

    private Certificate()
    {
    }

    /// <summary>The error that no pair exceeds.</summary>
    public double Eps { get; private init; }

    /// <summary>The least ratio of any pair; 1 if no two rows differ.</summary>
    public double MinRatio { get; private init; }

    /// <summary>The greatest ratio of any pair; 1 if no two rows differ.</summary>
    public double MaxRatio { get; private init; }

    /// <summary>The number of rows.</summary>
    public long Rows { get; private init; }

    /// <summary>The seed of the map that held.</summary>
    public ulong Seed { get; private init; }

    /// <summary>The precision of the rows and of their projection: <c>float32</c> or <c>float64</c>.</summary>
    public string Precision { get; private init; } = "";

    /// <summary>What <see cref="Hash"/> gives for the rows.</summary>
    public string DataHash { get; private init; } = "";

    /// <summary>
    /// The SHA-256 of rows in hexadecimal. A dense row contributes its values, little-endian; a sparse row its number of
    /// entries and its indices as 32-bit integers, then its values.
    /// </summary>
    public static string Hash<T>(RowSource rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] entries = new byte[sizeof(int)];
        foreach (var block in rows.Read<T>(rows.BlockRows, run))
        {
            if (block.Values is not SparseMatrix<T> sparse)
            {
                hash.AppendData(MemoryMarshal.AsBytes(block.Values.Stored()));
                continue;
            }

            for (int row = 0; row < sparse.Rows; row++)
            {
                BinaryPrimitives.WriteInt32LittleEndian(entries, sparse.RowIndices(row).Length);
                hash.AppendData(entries);
                hash.AppendData(MemoryMarshal.AsBytes(sparse.RowIndices(row)));
                hash.AppendData(MemoryMarshal.AsBytes(sparse.RowValues(row)));
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    internal static Certificate For<T>(RowSource rows, Projection map, Distortion distortion, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => For<T>(
            distortion.Eps!.Value,
            distortion.Pairs == 0 ? (1, 1) : (distortion.MinRatio, distortion.MaxRatio),
            distortion.Rows,
            map.Seed,
            Hash<T>(rows, run.Silent));

    internal static Certificate For<T>(double eps, (double Min, double Max) ratios, long rows, ulong seed, string dataHash) => new()
    {
        Eps = eps,
        MinRatio = ratios.Min,
        MaxRatio = ratios.Max,
        Rows = rows,
        Seed = seed,
        Precision = Lowdim.Precision.NameOf<T>(),
        DataHash = dataHash,
    };

    internal static Certificate Read(ModelSection section) => new()
    {
        Eps = section.GetDouble("eps"),
        MinRatio = section.GetDouble("min_ratio"),
        MaxRatio = section.GetDouble("max_ratio"),
        Rows = section.GetInt64("rows", min: 0),
        Seed = section.GetUInt64("seed"),
        Precision = section.GetString("dtype"),
        DataHash = section.GetString("data_sha256"),
    };

    internal JsonObject ToJson() => new()
    {
        ["eps"] = Eps,
        ["min_ratio"] = MinRatio,
        ["max_ratio"] = MaxRatio,
        ["rows"] = Rows,
        ["seed"] = Seed,
        ["dtype"] = Precision,
        ["data_sha256"] = DataHash,
    };
}
