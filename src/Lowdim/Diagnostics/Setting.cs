namespace Lowdim;

/// <summary>An option or a method that a diagnostic points to, perhaps with a value. The command has a flag for each.</summary>
/// <param name="Name">As C# spells it.</param>
/// <param name="Values">The value, or the items of a list.</param>
/// <param name="Form">How C# writes them.</param>
internal sealed record Setting(string Name, string[]? Values = null, Setting.ValueForm Form = default)
{
    internal enum ValueForm
    {
        /// <summary>A number, true or false, or the name of a choice.</summary>
        Literal,
        Text,
        List,
    }

    public static Setting Missing => new("PreparationOptions.Missing");
    public static Setting MissingValues => new("PreparationOptions.MissingValues", Form: ValueForm.List);
    public static Setting Scale => new("PreparationOptions.Scale");
    public static Setting MaxSnpMissing => new("PreparationOptions.MaxSnpMissing");
    public static Setting MaxSampleMissing => new("maxSampleMissing");
    public static Setting ByPosition => new("Preparation.WithoutNames");
    public static Setting DoublePrecision => new("double as the type argument");
    public static Setting Id => new("ReadOptions.Id");
    public static Setting Label => new("ReadOptions.Label");
    public static Setting Drop => new("ReadOptions.Drop", Form: ValueForm.List);
    public static Setting Categories => new("ReadOptions.Categories", Form: ValueForm.List);
    public static Setting MissingWords => new("ReadOptions.MissingWords", Form: ValueForm.List);
    public static Setting WordNgrams => new("TextOptions.WordNgrams");
    public static Setting CharacterNgrams => new("TextOptions.CharacterNgrams");
    public static Setting HashBits => new("TextOptions.HashBits");
    public static Setting Components => new("PcaOptions.Components");
    public static Setting Variance => new("PcaOptions.Variance");
    public static Setting Sketch => new("PcaOptions.Sketch");
    public static Setting SketchKind => new("PcaOptions.SketchKind");
    public static Setting UncenteredSketch => new("PcaOptions.Sketch without PcaOptions.Center");
    public static Setting SampleRows => new("PcaOptions.SampleRows");
    public static Setting Solver => new("PcaOptions.Solver");
    public static Setting MaxIterations => new("MaxIterations");
    public static Setting Gamma => new("Gamma");
    public static Setting Landmarks => new("KernelPcaOptions.Landmarks");
    public static Setting Distances => new("Mds.FromDistances");
    public static Setting Columns => new("SelectionOptions.Columns");
    public static Setting Rows => new("SelectionOptions.Rows");
    public static Setting Task => new("RidgeOptions.Task");
    public static Setting Lambda => new("RidgeOptions.Lambda");
    public static Setting Features => new("RidgeOptions.Features");
    public static Setting LinearKernel => new("RidgeOptions.Linear = true");
    public static Setting ClassWeight => new("ClassWeight");
    public static Setting Dimensions => new("ReductionOptions.Dimensions");
    public static Setting VarianceFloor => new("EmOptions.VarianceFloor");
    public static Setting Folds => new("ComparisonOptions.Folds");
    public static Setting Neighbors => new("KnnOptions.Neighbors");
    public static Setting RepeatedIds => new("repeatedIds");

    public static Setting SaveModel => new("Model.Save");
    public static Setting BuildIndex => new("NeighborIndex.Build");
    public static Setting TrainRidge => new("RidgeModel.Fit");

    public Setting Is(object value) => value switch
    {
        string text => new(Name, [text], Form == ValueForm.List ? Form : ValueForm.Text),
        string[] items => new(Name, items, ValueForm.List),
        char letter => new(Name, [$"'{letter}'"]),
        bool truth => new(Name, [truth ? "true" : "false"]),
        _ => new(Name, [FormattableString.Invariant($"{value}")]),
    };

    public override string ToString() => Values is null ? Name : Form switch
    {
        ValueForm.Literal => $"{Name} = {Values[0]}",
        ValueForm.Text => $"{Name} = \"{Values[0]}\"",
        _ => $"{Name} = [\"{string.Join("\", \"", Values)}\"]",
    };
}
