namespace Lowdim;

/// <summary>Stands in for the projection of rows that go in as they are, and checks them.</summary>
/// <param name="columns">Their width.</param>
/// <param name="keepsSparse">Whether sparse rows stay so as they stream. Otherwise they are made dense.</param>
internal sealed class IdentityTransform(int columns, bool keepsSparse = false) : Transform(columns, columns)
{
    public const string TypeName = "unprojected";

    public bool KeepsSparse => keepsSparse;

    internal override string ModelType => TypeName;

    public static IdentityTransform Read(ModelReader model)
    {
        var section = model.GetSection(TypeName);
        return new(section.GetInt32("columns", min: 1), section.Has("sparse") && section.GetBoolean("sparse"));
    }

    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) => Apply(reduced, run);

    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) => throw new NotSupportedException();

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        Finite.Require(rows, firstRow);
        rows.ToDense().Values.CopyTo(destination.Values);
    }

    internal override RowSource ApplySource(RowSource rows) => keepsSparse ? new WatchedSource(rows) : base.ApplySource(rows);

    internal override int EfficientRows<T>(RunOptions run) => 1;

    internal override void Write(ModelWriter model) =>
        model.AddSection(TypeName, keepsSparse ? new() { ["columns"] = Inputs, ["sparse"] = true } : new() { ["columns"] = Inputs });
}
