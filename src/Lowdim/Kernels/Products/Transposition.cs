using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Lowdim.Kernels;

/// <summary>Copies a rectangle with its rows and columns exchanged. Floats move in squares of 8 x 8 or 4 x 4.</summary>
internal static unsafe class Transposition
{
    public static void Copy<T>(Strided<T> source, Span<T> target, int targetStride)
        where T : unmanaged
    {
        _ = new Strided<T>(target, source.Columns, source.Rows, targetStride);
        fixed (T* from = source.Values, to = target)
        {
            Copy(from, source.Stride, to, targetStride, source.Rows, source.Columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy<T>(T* source, nint sourceStride, T* target, nint targetStride, int rows, int columns)
        where T : unmanaged
    {
        int side = Avx.IsSupported ? 8 : 4;
        bool inSquares = typeof(T) == typeof(float) && (Sse.IsSupported || AdvSimd.Arm64.IsSupported);
        int squareRows = inSquares ? rows & -side : 0;
        int squareColumns = columns & -side;
        for (int row = 0; row < squareRows; row += side)
        {
            for (int column = 0; column < squareColumns; column += side)
            {
                float* from = (float*)(source + (row * sourceStride) + column);
                float* to = (float*)(target + (column * targetStride) + row);
                if (Avx.IsSupported)
                {
                    EightRowsOfFour(from, sourceStride, to, targetStride);
                    EightRowsOfFour(from + 4, sourceStride, to + (4 * targetStride), targetStride);
                }
                else
                {
                    FourRowsOfFour(from, sourceStride, to, targetStride);
                }
            }
        }

        for (int row = 0; row < rows; row++)
        {
            for (int column = row < squareRows ? squareColumns : 0; column < columns; column++)
            {
                target[(column * targetStride) + row] = source[(row * sourceStride) + column];
            }
        }
    }

    // Loading rows r and r + 4 into the halves of a register saves the shuffles that cross halves.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void EightRowsOfFour(float* from, nint stride, float* to, nint targetStride)
    {
        var r0 = Vector256.Create(Vector128.Load(from), Vector128.Load(from + (4 * stride)));
        var r1 = Vector256.Create(Vector128.Load(from + stride), Vector128.Load(from + (5 * stride)));
        var r2 = Vector256.Create(Vector128.Load(from + (2 * stride)), Vector128.Load(from + (6 * stride)));
        var r3 = Vector256.Create(Vector128.Load(from + (3 * stride)), Vector128.Load(from + (7 * stride)));
        var (low02, high02) = (Avx.UnpackLow(r0, r2), Avx.UnpackHigh(r0, r2));
        var (low13, high13) = (Avx.UnpackLow(r1, r3), Avx.UnpackHigh(r1, r3));
        Avx.UnpackLow(low02, low13).Store(to);
        Avx.UnpackHigh(low02, low13).Store(to + targetStride);
        Avx.UnpackLow(high02, high13).Store(to + (2 * targetStride));
        Avx.UnpackHigh(high02, high13).Store(to + (3 * targetStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourRowsOfFour(float* from, nint stride, float* to, nint targetStride)
    {
        var (low02, high02) = Interleave(Vector128.Load(from), Vector128.Load(from + (2 * stride)));
        var (low13, high13) = Interleave(Vector128.Load(from + stride), Vector128.Load(from + (3 * stride)));
        var (c0, c1) = Interleave(low02, low13);
        var (c2, c3) = Interleave(high02, high13);
        c0.Store(to);
        c1.Store(to + targetStride);
        c2.Store(to + (2 * targetStride));
        c3.Store(to + (3 * targetStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<float> Low, Vector128<float> High) Interleave(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported
            ? (Sse.UnpackLow(a, b), Sse.UnpackHigh(a, b))
            : (AdvSimd.Arm64.ZipLow(a, b), AdvSimd.Arm64.ZipHigh(a, b));
}
