using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>The memory that this process may use, and arrays that say how large they were if it runs out.</summary>
internal static class MemoryLimit
{
    /// <summary>The runtime's heap limit: its own setting, a share of a container's memory, or else all of the machine's.</summary>
    public static long Bytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static long Megabytes(double bytes) => (long)Math.Ceiling(bytes / (1 << 20));

    public static T[] Allocate<T>(int length, bool cleared = true, bool pinned = false) => Take(
        (long)length * Unsafe.SizeOf<T>(),
        (length, cleared, pinned),
        static array => !array.cleared ? GC.AllocateUninitializedArray<T>(array.length, array.pinned)
            : array.pinned ? GC.AllocateArray<T>(array.length, pinned: true)
            : new T[array.length]);

    /// <summary>Runs a step that allocates about so many bytes, and that can be repeated if it fails.</summary>
    public static TResult Take<TState, TResult>(long bytes, TState state, Func<TState, TResult> allocate)
    {
        try
        {
            return allocate(state);
        }
        catch (OutOfMemoryException)
        {
            // The runtime keeps the space of large dead arrays, which counts against the limit until it is told to give it back.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        try
        {
            return allocate(state);
        }
        catch (OutOfMemoryException error)
        {
            throw new InsufficientMemoryException(
                $"There is not enough memory: this run needs at least {Megabytes(bytes)} MB beside the "
                + $"{Megabytes(GC.GetGCMemoryInfo().TotalCommittedBytes)} MB that it holds, and the limit is {Megabytes(Bytes)} MB.",
                error);
        }
    }
}
