using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Lowdim;

/// <summary>
/// One reading of a source, with each different row kept once. Copies then share whatever is decided for their row, and cost no
/// time in a check of pairs.
/// </summary>
internal sealed class DistinctRows<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<int> _copies = [];

    public DistinctRows(RowSource source, long rows, RunOptions run)
    {
        NumberOfRow = rows <= Array.MaxLength ? new int[rows] : throw new LowdimException(
            $"An eps or a recall is found for up to {Array.MaxLength} rows, and there are {rows}. Give the number of bits.");
        Store = new(source.Columns, rows);
        try
        {
            DataHash = ReadAll(source, run);
        }
        catch
        {
            Store.Dispose();
            throw;
        }
    }

    /// <summary>The different rows, in the order in which they first came.</summary>
    public RowStore<T> Store { get; }

    /// <summary>For each row of the source, its number in the <see cref="Store"/>.</summary>
    public int[] NumberOfRow { get; }

    /// <summary>What <see cref="Certificate.Hash"/> gives for the source.</summary>
    public string DataHash { get; }

    public static LowdimException Changed() => new("The rows changed between two readings. Is the file being written?");

    /// <summary>How often a stored row comes in the source.</summary>
    public int CopiesOf(int number) => _copies[number];

    public void Dispose() => Store.Dispose();

    // Adding zero turns -0 into 0, which it equals.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static UInt128 Normalize(ReadOnlySpan<T> row, Span<T> copy)
    {
        for (int i = 0; i < row.Length; i++)
        {
            copy[i] = row[i] + T.Zero;
        }

        return XxHash128.HashToUInt128(MemoryMarshal.AsBytes(copy));
    }

    private string ReadAll(RowSource source, RunOptions run)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (numbers, buffer) = (new Dictionary<UInt128, int>(), new BlockBuffer<T>());
        int next = 0;
        foreach (var block in source.Read<T>(source.BlockRows, run))
        {
            var (rows, fresh, added) = (block.Values.ToDense(), buffer.Dense(block.Rows, block.Columns), 0);
            hash.AppendData(MemoryMarshal.AsBytes(rows.Values.Span));
            for (int row = 0; row < rows.Rows; row++, next++)
            {
                ref int number =
                    ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, Normalize(rows.Row(row), fresh.Row(added)), out bool seen);
                if (!seen)
                {
                    number = Store.Count + added++;
                    _copies.Add(0);
                }

                _copies[number]++;
                NumberOfRow[next < NumberOfRow.Length ? next : throw Changed()] = number;
            }

            Store.Write(Store.Count, fresh.Slice(0, added).Values.Span);
            Store.Count += added;
        }

        return next == NumberOfRow.Length ? Convert.ToHexStringLower(hash.GetHashAndReset()) : throw Changed();
    }
}
