using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>
/// Finds the columns of a document's terms, on one thread. In a script without spaces each character is a word, and each two
/// neighbours are a term too. Saved models depend on the hash.
/// </summary>
internal sealed class TermHasher(TextOptions options)
{
    private const ulong WordStart = 0x9E3779B97F4A7C15;
    private const ulong CharactersStart = 0xD1B54A32D192ED03;
    private const ulong Multiplier = 0x2545F4914F6CDD1D;
    private const int MinForRadixSort = 48;
    private const int Digits = 3;

    private readonly int _bits = options.Bits;
    private readonly int _words = options.Words;
    private readonly (int Shortest, int Longest) _characters = options.CharacterNgrams ?? (1, 0);
    private int[] _letters = [];
    private int[] _columns = [];

    /// <summary>The column of every occurrence of a term, sorted. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> ColumnsOf(ReadOnlySpan<byte> text)
    {
        Reserve(ref _letters, (long)text.Length + Letters.ExtraRoom);
        var letters = _letters.AsSpan(0, Letters.Fold(text, _letters));
        Reserve(ref _columns, (long)letters.Length * (Math.Max(_words, 2) + _characters.Longest - _characters.Shortest + 1));
        int count = _words > 0 ? AddWords(letters, _columns) : 0;
        count += letters.Length > 1 ? AddCharacters(letters, _columns.AsSpan(count)) : 0;
        return Sort(count);
    }

    private static void Reserve(ref int[] buffer, long length)
    {
        if (length > buffer.Length)
        {
            buffer = length <= Array.MaxLength
                ? GC.AllocateUninitializedArray<int>((int)Math.Clamp(2L * buffer.Length, length, Array.MaxLength))
                : throw new LowdimException("A document has too many terms to count (2^31). Cut it up, or choose fewer n-grams.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Extend(ulong hash, int letter) => (hash ^ (uint)letter) * Multiplier;

    // A product's upper bits depend on all of its factor's, but not the other way round, so the halves are folded first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong hash) => (hash ^ (hash >> 32)) * WordStart;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ColumnOf(ulong hash) => (int)(Mix(hash) >> (64 - _bits));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddWords(ReadOnlySpan<int> letters, Span<int> columns)
    {
        // The hashes of the runs of 1, 2, ... words that end with the last word.
        Span<ulong> runs = stackalloc ulong[TextOptions.LongestNgram];
        int count = 0, known = 0;
        for (int i = 1; i < letters.Length;)
        {
            bool unspaced = Letters.IsUnspaced(letters[i]), followsUnspaced = unspaced && Letters.IsUnspaced(letters[i - 1]);
            ulong word = Extend(WordStart, letters[i++]);
            for (; !unspaced && Letters.IsEarlyLetter(letters[i]); i++)
            {
                word = Extend(word, letters[i]);
            }

            for (; letters[i] != Letters.Space && (!(unspaced || Letters.IsUnspaced(letters[i])) || Letters.IsMark(letters[i])); i++)
            {
                word = Extend(word, letters[i]);
            }

            i += letters[i] == Letters.Space ? 1 : 0;
            known = Math.Min(known + 1, followsUnspaced ? Math.Max(_words, 2) : _words);
            for (int length = known - 1; length > 0; length--)
            {
                ulong run = runs[length] = (Mix(runs[length - 1]) * Multiplier) + word;
                columns[count++] = ColumnOf(run);
            }

            runs[0] = word;
            columns[count++] = ColumnOf(word);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddCharacters(ReadOnlySpan<int> letters, Span<int> columns)
    {
        var ((shortest, longest), count) = (_characters, 0);
        for (int first = 0; longest > 0 && first < letters.Length; first++)
        {
            ulong hash = CharactersStart;
            for (int length = 1; length <= Math.Min(longest, letters.Length - first); length++)
            {
                hash = Extend(hash, letters[first + length - 1]);
                if (length >= shortest)
                {
                    columns[count++] = ColumnOf(hash);
                }
            }
        }

        return count;
    }

    // By radix, since comparisons of hashes are mispredicted half of the time. The letters have served, so their room is used.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Sort(int count)
    {
        var from = _columns.AsSpan(0, count);
        if (count < MinForRadixSort)
        {
            from.Sort();
            return from;
        }

        Reserve(ref _letters, count);
        var to = _letters.AsSpan(0, count);
        int digitBits = Integers.DivideUp(_bits, Digits), mask = (1 << digitBits) - 1;
        Span<int> all = stackalloc int[Digits << digitBits];
        Span<int> low = all[..(mask + 1)], middle = all.Slice(mask + 1, mask + 1), high = all[(2 << digitBits)..];
        foreach (int column in from)
        {
            // All loads come before the stores, so that none has to wait for one.
            var (a, b, c) = (column & mask, (column >> digitBits) & mask, column >> (2 * digitBits));
            (low[a], middle[b], high[c]) = (low[a] + 1, middle[b] + 1, high[c] + 1);
        }

        for (int digit = 0; digit < Digits; digit++)
        {
            var places = all.Slice(digit << digitBits, mask + 1);
            for (int value = 0, sum = 0; value < places.Length; value++)
            {
                (places[value], sum) = (sum, sum + places[value]);
            }

            int shift = digit * digitBits;
            foreach (int column in from)
            {
                to[places[(column >> shift) & mask]++] = column;
            }

            var sorted = to;
            to = from;
            from = sorted;
        }

        return from;
    }
}
