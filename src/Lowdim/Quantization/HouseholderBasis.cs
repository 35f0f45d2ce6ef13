using System.Runtime.CompilerServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>
/// An orthogonal change of basis that moves some axes to the first coordinates, as a product of Householder reflections. Any
/// vector gives an exact reflection, so one byte a value is enough to store them.
/// </summary>
internal sealed class HouseholderBasis
{
    private const string ValuesName = "quantizer_reflectors";
    private const string PivotsName = "quantizer_pivots";

    private readonly int _columns;
    private readonly int _padded;
    private readonly sbyte[] _values;

    // Entry j of reflector j, which is far larger than the others.
    private readonly float[] _pivots;

    // At length sqrt(2), as the kernel takes them.
    private readonly AlignedArray<float> _reflectors;

    private HouseholderBasis(int columns, sbyte[] values, float[] pivots)
    {
        (_columns, _padded, _values, _pivots) = (columns, Integers.RoundUp(columns, OrderedSums.Lanes), values, pivots);
        _reflectors = new(checked(Count * _padded));
        for (int j = 0; j < Count; j++)
        {
            Expand(j);
        }
    }

    public int Count => _pivots.Length;

    public static long BytesFor(int count, int columns) => (long)count * (columns + sizeof(float));

    /// <summary>The basis whose first coordinates lie along these orthonormal rows, up to their signs and about 1%.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static HouseholderBasis Along(DenseMatrix<float> axes)
    {
        var basis = new HouseholderBasis(axes.Columns, new sbyte[axes.Values.Length], new float[axes.Rows]);
        float[] axis = new float[basis._padded];
        for (int j = 0; j < axes.Rows; j++)
        {
            axes.Row(j).CopyTo(axis);
            if (j > 0)
            {
                OrderedSums.Reflect(axis, basis._reflectors.Span[..(j * basis._padded)], backwards: false);
            }

            float largest = 1e-10f;
            for (int i = j + 1; i < axes.Columns; i++)
            {
                largest = Math.Max(largest, Math.Abs(axis[i]));
            }

            for (int i = j + 1; i < axes.Columns; i++)
            {
                basis._values[(j * axes.Columns) + i] = (sbyte)MathF.Round(axis[i] / largest * sbyte.MaxValue);
            }

            basis._pivots[j] = (float)(axis[j] + Math.CopySign(OrderedSums.Length(axis.AsSpan(j)), axis[j])) / largest * sbyte.MaxValue;
            basis._pivots[j] = basis._pivots[j] == 0 ? 1 : basis._pivots[j];
            basis.Expand(j);
        }

        return basis;
    }

    public static HouseholderBasis Read(ModelReader file, int count, int columns) =>
        new(columns, file.ReadArray<sbyte>(ValuesName, count, columns), file.ReadArray<float>(PivotsName, count));

    public HouseholderBasis First(int count) => new(_columns, _values[..(count * _columns)], _pivots[..count]);

    public void Write(ModelWriter file)
    {
        file.AddArray<sbyte>(ValuesName, _values, Count, _columns);
        file.AddArray<float>(PivotsName, _pivots);
    }

    /// <summary>Changes the row at the start of a <see cref="CodeScratch"/> span to this basis, or back.</summary>
    public void Apply(Span<float> row, bool undo = false)
    {
        row[_columns.._padded].Clear();
        OrderedSums.Reflect(row[.._padded], _reflectors.Span, undo);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(int j)
    {
        var reflector = _reflectors.Span.Slice(j * _padded, _padded);
        reflector.Clear();
        reflector[j] = _pivots[j];
        double squares = (double)_pivots[j] * _pivots[j];
        for (int i = j + 1; i < _columns; i++)
        {
            reflector[i] = _values[(j * _columns) + i];
            squares += reflector[i] * reflector[i];
        }

        Elementwise.Scale(reflector, squares == 0 ? 0 : (float)Math.Sqrt(2 / squares));
    }
}
