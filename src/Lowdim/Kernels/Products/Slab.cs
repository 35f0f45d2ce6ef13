namespace Lowdim.Kernels;

/// <summary>
/// The right-hand matrix of every product is held in slabs: runs of <see cref="Depth"/> of its rows, laid out for one
/// kernel. Sums are taken slab by slab in order, so the result does not depend on which slabs are kept in memory.
/// </summary>
internal static class Slab
{
    /// <summary>Deep enough to hide the update of the sums, and shallow enough for six input rows to stay in L1.</summary>
    public const int Depth = 256;
}
