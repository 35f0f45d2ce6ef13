using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary indices are stored.</summary>
internal static class ParquetRuns
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode(ReadOnlySpan<byte> bytes, int width, Span<int> values)
    {
        ulong mask = width <= 32 ? (1UL << width) - 1 : throw new InvalidDataException("an index is wider than 32 bits");
        for (int at = 0; !values.IsEmpty;)
        {
            long header = 0;
            for (int shift = 0; shift == 0 || (bytes[at - 1] >= 0x80 && shift < 35); shift += 7)
            {
                header |= (long)(bytes[at++] & 0x7F) << shift;
            }

            // A packed run counts groups of eight, and only the last may be longer than needed.
            bool isPacked = (header & 1) == 1;
            var run = values[..(int)Math.Min(isPacked ? 8 * (header >> 1) : header >> 1, values.Length)];
            ulong pending = 0;
            int bits = 0;
            foreach (ref int value in isPacked || run.IsEmpty ? run : run[..1])
            {
                for (; bits < width; bits += 8)
                {
                    pending |= (ulong)bytes[at++] << bits;
                }

                value = (int)(pending & mask);
                pending >>= width;
                bits -= width;
            }

            if (!isPacked)
            {
                run.Fill(run.IsEmpty ? throw new InvalidDataException("a run is empty") : run[0]);
            }

            values = values[run.Length..];
        }
    }
}
