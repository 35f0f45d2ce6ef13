using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Writes a .fvecs file, which holds only float32.</summary>
internal sealed class FvecsWriter<T>(Stream stream, string path) : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private long _rows;

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        var values = block.Values.ToDense();
        float[] stored = new float[1 + values.Columns];
        stored[0] = BitConverter.Int32BitsToSingle(values.Columns);
        for (int row = 0; row < values.Rows; row++, _rows++)
        {
            TensorPrimitives.ConvertTruncating<T, float>(values.Row(row), stored.AsSpan(1));
            if (typeof(T) != typeof(float))
            {
                RequireInRange(values.Row(row), stored.AsSpan(1));
            }

            stream.Write(MemoryMarshal.AsBytes(stored.AsSpan()));
        }
    }

    public override void Finish(long rows)
    {
        if (typeof(T) != typeof(float))
        {
            Warnings.Add(new("rounded-output", "the fvecs format holds float32, so the values are rounded to it; npy keeps float64"));
        }
    }

    private void RequireInRange(ReadOnlySpan<T> values, ReadOnlySpan<float> stored)
    {
        for (int column = 0; column < values.Length; column++)
        {
            if (float.IsInfinity(stored[column]) && T.IsFinite(values[column]))
            {
                throw new LowdimException(
                    $"{path}, row {_rows + 1}, column {column + 1}: the value is too large for float32. Write .npy instead.");
            }
        }
    }
}
