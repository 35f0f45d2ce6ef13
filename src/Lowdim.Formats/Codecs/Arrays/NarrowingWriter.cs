using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Lowdim.Formats;

/// <summary>Writes rows in the one type that a format has. Floats are rounded to it, and whole numbers must fit it exactly.</summary>
/// <param name="stream">Where to write.</param>
/// <param name="path">Its name, for errors.</param>
/// <param name="rowPrefix">The bytes before each row.</param>
internal class NarrowingWriter<T, TStored>(Stream stream, string path, byte[] rowPrefix) : FormatWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged, INumberBase<TStored>
{
    private static readonly bool IsFloat = typeof(TStored) == typeof(float) || typeof(TStored) == typeof(Half);

    private long _rows;

    private static string TypeName =>
        new NumberType(IsFloat ? 'f' : typeof(TStored) == typeof(byte) ? 'u' : 'i', Marshal.SizeOf<TStored>()).Name;

    public override void Write(RowBlock<T> block, RunOptions run)
    {
        var values = block.Values.ToDense();
        var stored = new TStored[values.Columns];
        for (int row = 0; row < values.Rows; row++, _rows++)
        {
            TensorPrimitives.ConvertSaturating<T, TStored>(values.Row(row), stored);
            if (typeof(T) != typeof(TStored))
            {
                RequireFit(values.Row(row), stored);
            }

            stream.Write(rowPrefix);
            stream.Write(MemoryMarshal.AsBytes(stored.AsSpan()));
        }
    }

    public override void Finish(long rows)
    {
        if (IsFloat && typeof(T) != typeof(TStored))
        {
            Warnings.Add(
                new("rounded-output", $"the format holds {TypeName}, so the values are rounded to it; npy keeps {Precision.NameOf<T>()}"));
        }
    }

    private void RequireFit(ReadOnlySpan<T> values, ReadOnlySpan<TStored> stored)
    {
        for (int column = 0; column < values.Length; column++)
        {
            if (IsFloat ? TStored.IsInfinity(stored[column]) && T.IsFinite(values[column])
                : double.CreateTruncating(stored[column]) != double.CreateTruncating(values[column]))
            {
                throw Place.Of($"{path}, row {_rows + 1}, column {column + 1}").Error(
                    $"the value is {(IsFloat ? "too large for" : "no whole number within")} {TypeName}. Write .npy instead.");
            }
        }
    }
}
