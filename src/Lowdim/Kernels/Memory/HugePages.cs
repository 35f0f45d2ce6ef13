using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>
/// Asks Linux for pages of 2 MB. Touching a fresh gigabyte in pages of 4 kB takes a quarter of a million faults, which can
/// cost more than computing what goes there.
/// </summary>
internal static unsafe class HugePages
{
    private const nint PageBytes = 2 << 20;
    private const long MinBytes = 4 << 20;
    private const int HugePageAdvice = 14;

    /// <summary>Advises for a large array that is about to be filled. It is only a hint, so a refusal does no harm.</summary>
    public static T[] Advise<T>(T[] values)
        where T : unmanaged
    {
        if ((long)values.Length * sizeof(T) >= MinBytes)
        {
            fixed (T* first = values)
            {
                nint start = ((nint)first + PageBytes - 1) & -PageBytes, end = (nint)(first + values.Length) & -PageBytes;
                Advise(start, end - start, HugePageAdvice);
            }
        }

        return values;
    }

    /// <summary>Calls madvise on Linux, and does nothing elsewhere.</summary>
    public static void Advise(nint start, nint length, int advice)
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint madvise))
        {
            _ = ((delegate* unmanaged<nint, nint, int, int>)madvise)(start, length, advice);
        }
    }
}
