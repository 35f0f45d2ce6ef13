using System.Globalization;
using Lowdim.MLNet;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Lowdim.Benchmarks;

internal static class PipelineWorkloads
{
    /// <summary>
    /// INPUT K STEP OUTPUT. A run fits one step of an ML.NET pipeline on cached rows, and reads its results on all cores.
    /// </summary>
    public static Workload FitAndRead(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense();
        var results = new DenseMatrix<float>(rows.Rows, int.Parse(arguments[1], CultureInfo.InvariantCulture));
        var ml = new MLContext(seed: 0);
        var (data, step) = (Cached(ml, rows), Step(ml.Transforms, arguments[2], results.Columns));
        return new(
            () => Parallel.ForEach(Cursors(step.Fit(data).Transform(data)), cursor => Read(cursor, results)),
            () => Workload.Write(arguments[3], results));
    }

    private static IEstimator<ITransformer> Step(TransformsCatalog steps, string name, int k) => name.Split(':') switch
    {
        ["lowdim-pca"] => steps.LowdimPca("Out", "In", new() { Components = k }),
        ["lowdim-features", var form] => steps.LowdimFourierFeatures("Out", "In", k, options: new() { Structured = form == "structured" }),
        ["pca", var more] => steps.ProjectToPrincipalComponents(
            "Out", "In", rank: k, overSampling: int.Parse(more, CultureInfo.InvariantCulture), seed: 0),

        // With a cosine and a sine for each frequency, it does half the products of its default form.
        ["kernel-map"] => steps.ApproximatedKernelMap("Out", "In", rank: k / 2, useCosAndSinBases: true, seed: 0),
        _ => throw new ArgumentException($"There is no step '{name}'."),
    };

    private static IDataView Cached(MLContext ml, DenseMatrix<float> rows)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema["In"].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows.Columns);
        var examples = Enumerable.Range(0, rows.Rows).Select(row => new Example { Row = row, In = rows.Row(row).ToArray() });
        var data = ml.Data.Cache(ml.Data.LoadFromEnumerable(examples, schema), "Row", "In");

        // The cache fills in the background, and reading it waits for that.
        _ = data.GetColumn<float[]>("In").Count();
        return data;
    }

    private static DataViewRowCursor[] Cursors(IDataView data) =>
        data.GetRowCursorSet([data.Schema["Row"], data.Schema["Out"]], Environment.ProcessorCount) is var cursors
        && cursors.Length == Environment.ProcessorCount ? cursors : throw new InvalidOperationException("A core would stay idle.");

    private static void Read(DataViewRowCursor cursor, DenseMatrix<float> results)
    {
        using (cursor)
        {
            var (getRow, getVector) = (cursor.GetGetter<int>(cursor.Schema["Row"]), cursor.GetGetter<VBuffer<float>>(cursor.Schema["Out"]));
            var (row, vector) = (0, default(VBuffer<float>));
            while (cursor.MoveNext())
            {
                getRow(ref row);
                getVector(ref vector);
                vector.CopyTo(results.Row(row));
            }
        }
    }

    private sealed class Example
    {
        public int Row { get; set; }

        public float[] In { get; set; } = [];
    }
}
