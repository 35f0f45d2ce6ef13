using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Lowdim.MLNet;

/// <summary>
/// The mapping that applies a model. ML.NET makes one for each step that it loads, and that one reads its model from the first row.
/// It runs on many threads, each with an input and an output of its own.
/// </summary>
[CustomMappingFactoryAttribute(Contract)]
internal sealed class StepMapping : CustomMappingFactory<StepMapping.Input, OutputParts>
{
    public const string Contract = "Lowdim.Step";

    private Step? _step;

    public StepMapping()
    {
    }

    public StepMapping(Step step) => _step = step;

    public override Action<Input, OutputParts> GetMapping() => Map;

    private void Map(Input input, OutputParts output)
    {
        var step = Volatile.Read(ref _step) ?? Load(input.Text);
        output.Set(step.Apply(input.Vector, input.Buffer));
    }

    private Step Load(ReadOnlyMemory<char> text) => LazyInitializer.EnsureInitialized(ref _step, () => Step.FromText(text.Span));

    internal sealed class Input
    {
        [ColumnName(StepChain.Vector)]
        public VBuffer<float> Vector { get; set; }

        [ColumnName(StepChain.Text)]
        public ReadOnlyMemory<char> Text { get; set; }

        internal Step.Buffer Buffer { get; } = new();
    }
}
