using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>Completes the scores of a scan, and finds those that reach a threshold. Lengths are whole numbers of vectors.</summary>
internal static unsafe class ScoreScreen
{
    /// <summary>Sets each score to the sum of its row's terms times their weights. A term is a row of <paramref name="terms"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Start(Strided<float> terms, ReadOnlySpan<float> weights, Span<float> scores)
    {
        fixed (float* first = terms.Values, by = weights[..terms.Rows], to = scores[..terms.Columns])
        {
            var (count, stride, length) = (terms.Rows, (nint)terms.Stride, terms.Columns);
            for (int row = 0; row < length; row += 2 * Vector<float>.Count)
            {
                Vector<float> a = default, b = default;
                float* term = first + row;
                for (int i = 0; i < count; i++, term += stride)
                {
                    var weight = new Vector<float>(by[i]);
                    a = Vector.MultiplyAddEstimate(((Vector<float>*)term)[0], weight, a);
                    b = Vector.MultiplyAddEstimate(((Vector<float>*)term)[1], weight, b);
                }

                ((Vector<float>*)(to + row))[0] = a;
                ((Vector<float>*)(to + row))[1] = b;
            }
        }
    }

    /// <summary>The first place from <paramref name="start"/> on whose score is not below the threshold, or else the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Next(ReadOnlySpan<float> scores, float threshold, int start)
    {
        fixed (float* first = scores)
        {
            var limit = new Vector<float>(threshold);
            while (start <= scores.Length - Vector<float>.Count && Vector.LessThanAll(Vector.Load(first + start), limit))
            {
                start += Vector<float>.Count;
            }
        }

        while (start < scores.Length && scores[start] < threshold)
        {
            start++;
        }

        return start;
    }
}
