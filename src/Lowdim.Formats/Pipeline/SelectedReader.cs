using System.Globalization;
using System.Numerics;

namespace Lowdim.Formats;

/// <summary>Takes the id, the label and dropped columns out of a reader that gives nothing but numbers.</summary>
internal sealed class SelectedReader : WrappingReader
{
    private readonly ColumnPicker _picker;

    public SelectedReader(FormatReader inner, Schema schema)
        : base(inner) => (Schema, _picker) = (schema, ColumnPicker.Without(inner.Columns, schema.NonFeatures));

    public override CompressedRows? Compressed => Inner.Compressed;

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        // Ids and labels keep their digits only in double.
        var buffer = new BlockBuffer<T>();
        return Schema.Id is null && Schema.Label is null
            ? Inner.Read<T>(blockRows, run).Select(block => new RowBlock<T>(_picker.Pick(block.Values, buffer))
            {
                Ids = Schema.IdName is null ? null : block.Ids,
                Labels = Schema.LabelName is null ? null : block.Labels,
            })
            : ReadWithText<T>(blockRows, run);
    }

    protected override int InnerColumnOf(int column) => Schema.FileColumnOf(column);

    private static double ValueAt(RowMatrix<double> values, int row, int column) => values is SparseMatrix<double> sparse
        ? sparse.RowIndices(row).BinarySearch(column) is >= 0 and int entry ? sparse.RowValues(row)[entry] : 0
        : ((DenseMatrix<double>)values)[row, column];

    private IEnumerable<RowBlock<T>> ReadWithText<T>(int blockRows, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var buffer = new BlockBuffer<double>();
        foreach (var block in Inner.Read<double>(blockRows, run))
        {
            var numbers = _picker.Pick(block.Values, buffer);
            yield return new(numbers as RowMatrix<T> ?? numbers.Copy<T>())
            {
                Ids = TextOf(block.Values, Schema.Id) ?? block.Ids,
                Labels = TextOf(block.Values, Schema.Label) ?? block.Labels,
            };
        }
    }

    private string[]? TextOf(RowMatrix<double> values, NamedColumn? column)
    {
        if (column is null)
        {
            return null;
        }

        string[] texts = new string[values.Rows];
        for (int row = 0; row < texts.Length; row++)
        {
            double value = ValueAt(values, row, column.Index);
            texts[row] = double.IsNaN(value) ? ""
                : double.IsInteger(value) && Math.Abs(value) < 1e18 ? ((long)value).ToString(CultureInfo.InvariantCulture)
                : StoredType == "float32" ? ((float)value).ToString(CultureInfo.InvariantCulture)
                : value.ToString(CultureInfo.InvariantCulture);
        }

        return texts;
    }
}
