using System.Runtime.CompilerServices;

namespace Lowdim.Kernels;

/// <summary>The step of the small products in double that mixtures need.</summary>
internal static unsafe class FourAccumulators
{
    /// <summary>Adds <paramref name="lanes"/> times each of four consecutive factors to a sum of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<L>(double* factors, L lanes, ref L a, ref L b, ref L c, ref L d)
        where L : unmanaged, ILanes<L, double>
    {
        L.AddProduct(ref a, lanes, L.Broadcast(factors[0]));
        L.AddProduct(ref b, lanes, L.Broadcast(factors[1]));
        L.AddProduct(ref c, lanes, L.Broadcast(factors[2]));
        L.AddProduct(ref d, lanes, L.Broadcast(factors[3]));
    }
}
