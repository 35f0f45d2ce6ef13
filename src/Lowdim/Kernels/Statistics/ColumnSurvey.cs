using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>The extremes of each column of some finite rows, counting zero in, and a weighted sum of its squares.</summary>
internal sealed class ColumnSurvey<T>(int columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _squares = new T[columns];

    public T[] Greatest { get; } = new T[columns];

    public T[] Least { get; } = new T[columns];

    public double[] WeightedSquares { get; } = new double[columns];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<T> row, double weight)
    {
        var values = MemoryMarshal.Cast<T, Vector<T>>(row);
        var greatest = MemoryMarshal.Cast<T, Vector<T>>(Greatest.AsSpan());
        var least = MemoryMarshal.Cast<T, Vector<T>>(Least.AsSpan());
        var squares = MemoryMarshal.Cast<T, Vector<T>>(_squares.AsSpan());
        for (int i = 0; i < values.Length; i++)
        {
            (greatest[i], least[i]) = (Vector.MaxNative(greatest[i], values[i]), Vector.MinNative(least[i], values[i]));
            squares[i] = values[i] * values[i];
        }

        for (int i = values.Length * Vector<T>.Count; i < row.Length; i++)
        {
            (Greatest[i], Least[i], _squares[i]) = (T.MaxNative(Greatest[i], row[i]), T.MinNative(Least[i], row[i]), row[i] * row[i]);
        }

        Centering.AddWidened<T>(_squares, weight, WeightedSquares);
    }
}
