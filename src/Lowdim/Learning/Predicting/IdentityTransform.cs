namespace Lowdim;

/// <summary>Stands in for the projection of rows that are narrow enough as they are. It makes them dense and checks them.</summary>
internal sealed class IdentityTransform(int columns) : Transform(columns, columns)
{
    public const string TypeName = "unprojected";

    internal override string ModelType => TypeName;

    public static IdentityTransform Read(ModelReader model) => new(model.GetSection(TypeName).GetInt32("columns", min: 1));

    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) => Apply(reduced, run);

    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) => throw new NotSupportedException();

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        Finite.Require(rows, firstRow);
        rows.ToDense().Values.CopyTo(destination.Values);
    }

    internal override int EfficientRows<T>(RunOptions run) => 1;

    internal override void Write(ModelWriter model) => model.AddSection(TypeName, new() { ["columns"] = Inputs });
}
