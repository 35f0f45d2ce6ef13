using System.Numerics;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>The rows of a compact index as far as its codes tell them. Those still <paramref name="held"/> are exact.</summary>
internal sealed class DecodedRows<T>(CodeSearcher<T> searcher, StoredRows<T> held, ulong seed)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int SampleRows = 256;

    /// <summary>The rows that the codes most likely stand for.</summary>
    public SlotRows<T> Likeliest(int[] slots) => new(held.Form.Columns, IsSparse: false, slots, some => Gather(some.Span, noisy: false));

    /// <summary>
    /// Rows that the codes could stand for: those, each with a random error of the size that its code has. Searching the codes for
    /// the neighbours among these loses as much as among the real ones, so a recall can be measured without them.
    /// </summary>
    public SlotRows<T> Plausible(int[] slots) => new(held.Form.Columns, IsSparse: false, slots, some => Gather(some.Span, noisy: true));

    /// <summary>The mean squared error of the points of the <see cref="Likeliest"/> rows.</summary>
    public double MeanError(int[] slots)
    {
        float[] point = new float[searcher.Space.Width];
        return RowPicker.Spread(slots.Length, SampleRows, seed)
            .Average(place => held.IsLater(slots[place]) ? 0 : searcher.File.Decode(slots[place], point) + searcher.CarriedError);
    }

    private DenseMatrix<T> Gather(ReadOnlySpan<int> slots, bool noisy)
    {
        var rows = DenseMatrix<T>.Uninitialized(slots.Length, held.Form.Columns);
        using var point = new Scratch<float>(searcher.Space.Width);
        using var words = new Scratch<uint>(searcher.Space.Width);
        for (int row = 0; row < rows.Rows; row++)
        {
            if (held.IsLater(slots[row]))
            {
                held[slots[row]].Values.CopyTo(rows.Row(row));
                continue;
            }

            double error = searcher.File.Decode(slots[row], point.Span) + searcher.CarriedError;
            if (noisy)
            {
                // Copies get the same error. An even one up to h has a variance of h^2 / 3.
                new RandomTable(seed, Purpose.PlausibleRows).Words(searcher.File.Shared.FirstOf(slots[row]), words.Span);
                AddEvenly(words.Span, (float)Math.Sqrt(3 * error / point.Span.Length), point.Span);
            }

            searcher.Space.Restore(point.Span, rows.Row(row));
        }

        return rows;
    }

    private static void AddEvenly(ReadOnlySpan<uint> words, float most, Span<float> point)
    {
        for (int i = 0; i < point.Length; i += Vector<float>.Count)
        {
            var noise = Vector.ConvertToSingle(new Vector<uint>(words[i..]).As<uint, int>()) * (most / int.MaxValue);
            (new Vector<float>(point[i..]) + noise).CopyTo(point[i..]);
        }
    }
}
