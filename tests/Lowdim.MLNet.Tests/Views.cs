using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.MLNet.Tests;

internal sealed class Example
{
    public VBuffer<float> Features { get; set; }

    public bool Label { get; set; }
}

/// <summary>Matrices as ML.NET's data, and back.</summary>
internal static class Views
{
    public static Example[] Examples(this RowMatrix<float> rows) =>
        [.. Enumerable.Range(0, rows.Rows).Select(row => new Example { Features = VectorOf(rows, row) })];

    public static IDataView View(this MLContext ml, RowMatrix<float> rows) => ml.View(rows.Columns, rows.Examples());

    public static IDataView View(this MLContext ml, int size, IEnumerable<Example> examples)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, size);
        return ml.Data.LoadFromEnumerable(examples, schema);
    }

    /// <summary>The width is that of the schema, so this fails unless the column has a known size and its vectors have it.</summary>
    public static DenseMatrix<float> Matrix(this IDataView data, string column)
    {
        int size = Assert.IsType<VectorDataViewType>(data.Schema[column].Type).Size;
        float[][] rows = [.. data.GetColumn<float[]>(column)];
        Assert.All(rows, row => Assert.Equal(size, row.Length));
        return new(rows.Length, size, rows.SelectMany(row => row).ToArray());
    }

    public static ITransformer Reloaded(this MLContext ml, ITransformer pipeline)
    {
        using var zip = new MemoryStream();
        ml.Model.Save(pipeline, null, zip);
        zip.Position = 0;
        return new MLContext().Model.Load(zip, out _);
    }

    private static VBuffer<float> VectorOf(RowMatrix<float> rows, int row) => rows is SparseMatrix<float> sparse
        ? new(rows.Columns, sparse.RowIndices(row).Length, sparse.RowValues(row).ToArray(), sparse.RowIndices(row).ToArray())
        : new(rows.Columns, rows.ToDense().Row(row).ToArray());
}
