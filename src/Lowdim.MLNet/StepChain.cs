using Microsoft.ML;

namespace Lowdim.MLNet;

/// <summary>
/// Builds a step out of what ML.NET can save. Of code from outside, that is only a custom mapping, which comes back with no state
/// and with fixed names and sizes of columns. So ML.NET's own transforms bring it the input under a fixed name and the model as a
/// constant, and join its output from parts of fixed sizes. The order, the names and the text are the saved form: never change them.
/// </summary>
internal sealed class StepChain(TransformsCatalog catalog, string output, string input)
{
    public const string Prefix = "__Lowdim.";
    public const string Vector = Prefix + "Vector";
    public const string Key = Prefix + "Key";
    public const string Text = Prefix + "Model";
    public const string Part = Prefix + "Part";

    /// <summary>The chain drops its own columns by name, and would drop a user's with them.</summary>
    public static void RequireFree(IEnumerable<string> names)
    {
        if (names.FirstOrDefault(name => name.StartsWith(Prefix, StringComparison.Ordinal)) is { } taken)
        {
            throw new LowdimException($"Rename the column '{taken}'. A Lowdim step uses names that start with '{Prefix}' itself.");
        }
    }

    public IEstimator<ITransformer> For(Model model)
    {
        var step = new Step(model, input);
        KeyValuePair<int, ReadOnlyMemory<char>>[] constant = [new(0, step.ToText().AsMemory())];
        return catalog.CopyColumns(Vector, input)
            .Append(catalog.CustomMapping(new KeyMapping().GetMapping(), KeyMapping.Contract))
            .Append(catalog.Conversion.MapValue(Text, constant, Key))
            .Append(catalog.CustomMapping(new StepMapping(step).GetMapping(), StepMapping.Contract))
            .Append(catalog.Concatenate(output, OutputParts.NamesFor(model.Transform.Outputs)))
            .Append(catalog.DropColumns([Vector, Key, Text, .. OutputParts.NamesFor(OutputParts.MaxValues)]));
    }
}
