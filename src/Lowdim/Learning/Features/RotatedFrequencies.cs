using System.Numerics;
using System.Runtime.CompilerServices;
using Lowdim.Kernels;
using Lowdim.Randomness;

namespace Lowdim;

/// <summary>
/// Normal frequencies in d log d steps for each d of them. A row is padded to a power of two p; the rows of a fast rotation
/// give p directions, and each gets the length of a normal vector of p entries.
/// </summary>
internal sealed class RotatedFrequencies<T> : Frequencies<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int MaxInputs = 1 << 24;

    // The entries of a narrower rotation take too few values to pass for normal.
    private const int MinWidth = 256;
    private const int Rounds = 3;
    private const int RangeValues = 1 << 15;

    private readonly int _width;
    private readonly Rotation<T>[] _rotations;
    private readonly T[] _lengths;

    public RotatedFrequencies(int inputs, int count, double gamma, ulong seed)
        : base(Math.Sqrt(gamma) * Math.Sqrt(2))
    {
        _width = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(inputs, MinWidth));
        var seeds = new RandomSequence(new(seed, Purpose.FrequencyRotations), row: 0);
        _rotations = new Rotation<T>[Integers.DivideUp(count, _width)];
        for (int i = 0; i < _rotations.Length; i++)
        {
            _rotations[i] = new(_width, Rounds, (ulong)seeds.NextBelow(long.MaxValue));
        }

        // Wilson and Hilferty: the cube root of a chi-square of so many terms is as good as normal.
        float[] normals = new float[count];
        new RandomTable(seed, Purpose.FrequencyLengths).Reals<float>(0, WordShape.Normal, normals);
        double variance = 2.0 / (9.0 * _width);
        _lengths = Array.ConvertAll(normals, normal =>
        {
            double root = 1 - variance + (normal * Math.Sqrt(variance));
            return T.CreateTruncating(Math.Sqrt(_width * root * root * root));
        });
    }

    public override int RangeRows => Math.Max(1, RangeValues / _lengths.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(RowMatrix<T> rows, Span<T> products)
    {
        using var scratch = new Scratch<T>(2 * _width);
        Span<T> padded = scratch.Span[.._width], spare = scratch.Span[_width..];
        padded.Clear();
        for (int row = 0; row < rows.Rows; row++)
        {
            Place(rows, row, padded);
            var upcoming = row + 1 < rows.Rows ? rows.Stored(row + 1) : default;
            var target = products.Slice(row * _lengths.Length, _lengths.Length);
            for (int i = 0; i < _rotations.Length; i++, upcoming = default)
            {
                var part = target[(i * _width)..];
                _rotations[i].Apply(padded, part.Length < _width ? spare : part[.._width], upcoming);
                spare[..(part.Length < _width ? part.Length : 0)].CopyTo(part);
            }

            Elementwise.Multiply(target, _lengths);
        }
    }

    private static void Place(RowMatrix<T> rows, int row, Span<T> padded)
    {
        var values = rows.Stored(row);
        if (rows is not SparseMatrix<T> sparse)
        {
            values.CopyTo(padded);
            return;
        }

        padded.Clear();
        var columns = sparse.RowIndices(row);
        for (int i = 0; i < columns.Length; i++)
        {
            padded[columns[i]] = values[i];
        }
    }
}
