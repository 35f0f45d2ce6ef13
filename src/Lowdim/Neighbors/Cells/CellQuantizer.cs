using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// Turns a point into the code that a cell holds: the levels y of a <see cref="CodeSegment"/> for its offset r from the centroid c.
/// With f = |r|^2 / (y.r), the squared distance from a query q is about |q - c|^2 + term - 2 f (y.q), where the term is
/// |r|^2 + 2 f (y.c). So one form of the query serves every cell. The signs alone have their own term and factor.
/// </summary>
internal sealed class CellQuantizer(int width, int bits, ulong seed)
{
    /// <summary>A term and a factor.</summary>
    public const int FigureBytes = 2 * sizeof(float);

    private readonly CodeSegment _segment = new(new(width, bits), seed, number: 0);

    public int Width => width;

    public int Bits => bits;

    public int SignBytes => width / 8;

    /// <summary>A code is the signs' figures, the signs, and then a record of so many bytes: a slot, figures and magnitudes.</summary>
    public int RecordBytes => sizeof(int) + FigureBytes + ((bits - 1) * SignBytes);

    public int CodeBytes => FigureBytes + SignBytes + RecordBytes;

    /// <summary>The deviation of y.q from what it stands for, with the query at a distance of 1.</summary>
    public float Rounding { get; } = (float)CodeSegment.RoundingOf(bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SlotIn(ReadOnlySpan<byte> record) => MemoryMarshal.Read<int>(record);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (float Term, float Factor) FiguresIn(ReadOnlySpan<byte> record) =>
        (MemoryMarshal.Read<float>(record[sizeof(int)..]), MemoryMarshal.Read<float>(record[(sizeof(int) + sizeof(float))..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> MagnitudesIn(ReadOnlySpan<byte> record) => record[(sizeof(int) + FigureBytes)..];

    public void Rotate(Span<float> point) => _segment.Rotate(point, point);

    /// <summary>Encodes a rotated point, with a <paramref name="bias"/> that is added to each of its squared distances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(ReadOnlySpan<float> point, float bias, int slot, RoundedPoint centroid, Span<byte> code, in CodeScratch scratch)
    {
        var offset = scratch.Rotated[..width];
        point.CopyTo(offset);
        centroid.AddTo(offset, -1);
        double length = OrderedSums.Length(offset);
        Span<byte> signs = code.Slice(FigureBytes, SignBytes), record = code.Slice(FigureBytes + SignBytes, RecordBytes);
        var magnitudes = record[(sizeof(int) + FigureBytes)..];
        double signFactor = 0, factor = 0;
        code.Clear();
        if (length >= CodeSegment.MinLength)
        {
            signFactor = 2 * length * length / SignScan.Encode(offset, signs);
            factor = length / _segment.Round(length, scratch);
            SignPlanes.Pack(scratch.LevelNumbers[..width], bits, magnitudes);
        }

        double own = (length * length) + bias;
        MemoryMarshal.Write(record, slot);
        Write(own + (2 * signFactor * centroid.Product(signs, 1, [])), signFactor, code);
        Write(own + (2 * factor * centroid.Product(signs, 1, magnitudes)), factor, record[sizeof(int)..]);
    }

    /// <summary>Writes the point that a code most likely stands for, and returns the squared error to expect of it.</summary>
    public double Decode(ReadOnlySpan<byte> signs, int stride, ReadOnlySpan<byte> record, RoundedPoint centroid, Span<float> point)
    {
        SignPlanes.Unpack(signs, stride, MagnitudesIn(record), point);
        double lost = CodeSegment.SquaredErrors[bits];
        Elementwise.Scale(point, (float)(FiguresIn(record).Factor * (1 - lost)));
        double error = Elementwise.Dot<float>(point, point) * lost / (1 - lost);
        centroid.AddTo(point, 1);
        _segment.Unrotate(point);
        return error;
    }

    private static void Write(double term, double factor, Span<byte> figures)
    {
        MemoryMarshal.Write(figures, (float)term);
        MemoryMarshal.Write(figures[sizeof(float)..], (float)factor);
    }
}
