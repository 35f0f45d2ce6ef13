using Microsoft.ML;

namespace Lowdim.MLNet;

/// <summary>Checks a column, gets a model for it, and gives the <see cref="StepChain"/> that applies the model.</summary>
internal sealed class StepEstimator : IEstimator<ITransformer>
{
    private readonly StepChain _chain;
    private readonly string _input;
    private readonly Func<VectorColumn, Model> _fit;

    public StepEstimator(TransformsCatalog catalog, string outputColumnName, string inputColumnName, Func<VectorColumn, Model> fit)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentException.ThrowIfNullOrWhiteSpace(outputColumnName);
        ArgumentException.ThrowIfNullOrWhiteSpace(inputColumnName);
        StepChain.RequireFree([outputColumnName]);
        (_chain, _input, _fit) = (new(catalog, outputColumnName, inputColumnName), inputColumnName, fit);
    }

    public ITransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        StepChain.RequireFree(input.Schema.Select(column => column.Name));
        var column = new VectorColumn(input, _input);
        var model = _fit(column);
        column.RequireFits(model.Preparation);
        return _chain.For(model).Fit(input);
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        StepChain.RequireFree(inputSchema.Select(column => column.Name));
        VectorColumn.Require(inputSchema, _input);

        // A shape has no sizes, so the chain of any model gives it.
        return _chain.For(new(Projection.Create(ProjectionKind.Sign, 1, 1))).GetOutputSchema(inputSchema);
    }
}
