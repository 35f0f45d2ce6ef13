namespace Lowdim;

/// <summary>Stands in for a random map before a mixture or a chain: scores = (row - centre) axes, after a sketch if there is one.</summary>
internal sealed class PrincipalAxes(Projection? sketch, double[] centre, Axes axes) : Transform(sketch?.Inputs ?? axes.Inputs, axes.Outputs)
{
    public const string TypeName = "principal_axes";

    private const string CentreName = "axes_center";

    private readonly Scorer _scorer = new(axes, centre, [.. Enumerable.Repeat(1.0, axes.Outputs)], sketch: null);

    internal override string ModelType => TypeName;

    public static PrincipalAxes Read(ModelReader model)
    {
        var section = model.GetSection(TypeName);
        var sketch = section.GetBoolean("sketched") ? Projection.Read(model) : null;
        int inputs = section.GetInt32("inputs", sketch?.Inputs ?? 1, sketch?.Inputs ?? int.MaxValue), columns = sketch?.Outputs ?? inputs;
        var axes = Axes.Read(model, section.GetString("dtype"), columns, section.GetInt32("outputs", 1, columns));
        return new(sketch, model.ReadArray<double>(CentreName, columns), axes);
    }

    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) => throw new NotSupportedException();

    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) => throw new NotSupportedException();

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        if (sketch is not null)
        {
            var sketched = DenseMatrix<T>.Uninitialized(rows.Rows, sketch.Outputs);
            sketch.ApplyBlock(rows, sketched, firstRow, run.Silent);
            rows = sketched;
        }

        _scorer.Apply(rows, destination, firstRow, run);
    }

    internal override int EfficientRows<T>(RunOptions run) => sketch?.EfficientRows<T>(run) ?? 1;

    internal override void Write(ModelWriter model)
    {
        model.AddSection(
            TypeName, new() { ["inputs"] = Inputs, ["outputs"] = Outputs, ["sketched"] = sketch is not null, ["dtype"] = axes.TypeName });
        model.AddArray<double>(CentreName, centre);
        axes.Write(model);
        sketch?.Write(model);
    }
}
