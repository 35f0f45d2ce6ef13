using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// The line through the origin and a quantizer's centre. A code keeps a row's coordinate along it as a number, and rounds only
/// the rest. That rest is never longer than the row or than its distance from the centre, a row of zeros stays zero, and one
/// estimate serves distances, cosines and inner products.
/// </summary>
internal sealed class CenterLine
{
    private const string ArrayName = "quantizer_direction";

    // At most one is set. It has length 1.
    private readonly float[]? _single;
    private readonly double[]? _double;

    private CenterLine(float[]? single, double[]? wide) => (_single, _double) = (single, wide);

    public static CenterLine None { get; } = new(null, null);

    /// <summary>Whether rows are split and joined in double. Otherwise they are rounded to float first, whatever their type.</summary>
    public bool IsDouble => _double is not null;

    /// <summary>The bytes of the coordinate, which starts a code, and of each value of the direction.</summary>
    public int Bytes => _double is not null ? sizeof(double) : _single is not null ? sizeof(float) : 0;

    public string? TypeName => Bytes == 0 ? null : IsDouble ? Precision.NameOf<double>() : Precision.NameOf<float>();

    public static CenterLine Through<T>(ReadOnlySpan<T> center)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] direction = Precision.Convert<T, double>(center);
        if (ScaleToUnitLength(direction) == 0)
        {
            return None;
        }

        return typeof(T) == typeof(double) ? new(null, direction) : new(Precision.Convert<double, float>(direction), null);
    }

    /// <summary>Returns the length that the values had. The sum has one order, so it is the same on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ScaleToUnitLength(Span<double> values)
    {
        double largest = 0, squares = 0;
        foreach (double value in values)
        {
            largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
        }

        double unit = Math.ScaleB(1, -Math.Clamp(Math.ILogB(largest), -1000, 1000));
        foreach (double value in values)
        {
            squares += value * unit * (value * unit);
        }

        Elementwise.Scale(values, unit);
        Elementwise.Scale(values, squares == 0 ? 0 : 1 / Math.Sqrt(squares));
        return Math.Sqrt(squares) / unit;
    }

    public static CenterLine Read(ModelReader file, ModelSection section, int columns) =>
        !section.Has("center") ? None
        : section.GetChoice("center", [Precision.NameOf<float>(), Precision.NameOf<double>()]) == 0
            ? new(file.ReadArray<float>(ArrayName, columns), null)
            : new(null, file.ReadArray<double>(ArrayName, columns));

    public void Write(ModelWriter file)
    {
        if (_single is not null)
        {
            file.AddArray<float>(ArrayName, _single);
        }
        else if (_double is not null)
        {
            file.AddArray<double>(ArrayName, _double);
        }
    }

    public double CoordinateIn(ReadOnlySpan<byte> code) =>
        _double is not null ? BinaryPrimitives.ReadDoubleLittleEndian(code)
        : _single is not null ? BinaryPrimitives.ReadSingleLittleEndian(code) : 0;

    public void WriteCoordinate(double coordinate, Span<byte> code)
    {
        if (_double is not null)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(code, coordinate);
        }
        else if (_single is not null)
        {
            BinaryPrimitives.WriteSingleLittleEndian(code, (float)coordinate);
        }
    }

    /// <summary>Returns a row's coordinate along the line, and writes the rest of the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Split<T>(ReadOnlySpan<T> row, Span<float> rest)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_double is { } direction)
        {
            double sum = 0;
            for (int i = 0; i < direction.Length; i++)
            {
                sum += double.CreateTruncating(row[i]) * direction[i];
            }

            for (int i = 0; i < direction.Length; i++)
            {
                rest[i] = (float)(double.CreateTruncating(row[i]) - (sum * direction[i]));
            }

            return sum;
        }

        if (typeof(T) == typeof(float))
        {
            MemoryMarshal.Cast<T, float>(row).CopyTo(rest);
        }
        else
        {
            TensorPrimitives.ConvertTruncating(row, rest);
        }

        float coordinate = OrderedSums.Dot(_single, rest);
        Elementwise.AddScaled(_single, -coordinate, rest);
        return coordinate;
    }

    /// <summary>The reverse of <see cref="Split"/>. It may change <paramref name="rest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Join<T>(double coordinate, Span<float> rest, Span<T> row)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_double is { } direction)
        {
            for (int i = 0; i < direction.Length; i++)
            {
                row[i] = T.CreateTruncating(rest[i] + (coordinate * direction[i]));
            }

            return;
        }

        Elementwise.AddScaled(_single, (float)coordinate, rest);
        TensorPrimitives.ConvertTruncating<float, T>(rest[..row.Length], row);
    }
}
