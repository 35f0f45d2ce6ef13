using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Lowdim.MLNet;

/// <summary>Adds a column of zeros. ML.NET has no step that adds a constant, but it has one that looks a value up by a key.</summary>
[CustomMappingFactoryAttribute(Contract)]
internal sealed class KeyMapping : CustomMappingFactory<KeyMapping.Input, KeyMapping.Output>
{
    public const string Contract = "Lowdim.Key";

    public override Action<Input, Output> GetMapping() => (_, output) => output.Key = 0;

    internal sealed class Input;

    internal sealed class Output
    {
        [ColumnName(StepChain.Key)]
        public int Key { get; set; }
    }
}
