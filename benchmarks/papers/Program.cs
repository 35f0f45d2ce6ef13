using Lowdim.Papers;

// Seeded experiments behind the accuracy figures in the docs. Each prints Markdown tables.
var experiments = new Dictionary<string, Action>
{
    ["bounds"] = BoundsExperiment.Run,
    ["hard-inputs"] = KindExperiments.OnHardInputs,
    ["kinds"] = KindExperiments.OnRealData,
    ["populations"] = PopulationExperiment.Run,
    ["column-sampling"] = ColumnSamplingExperiment.Run,
    ["recall"] = NeighborExperiments.Recall,
    ["cranfield"] = CranfieldExperiment.Run,
    ["ridge"] = RidgeExperiment.Run,
    ["digits"] = MixtureExperiments.OnDigits,
    ["shapes"] = MixtureExperiments.OnShapes,
    ["ads"] = AdsExperiment.Run,
    ["ads-mlnet"] = AdsExperiment.WithMLNet,
    ["vowels"] = SequenceExperiments.OnVowels,
    ["actions"] = SequenceExperiments.OnActions,
};
if (args.Except(experiments.Keys).Any())
{
    Console.Error.WriteLine($"Name some of these experiments, or none to run them all: {string.Join(", ", experiments.Keys)}.");
    return 2;
}

foreach (string name in args.Length > 0 ? args : [.. experiments.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    try
    {
        experiments[name]();
    }
    catch (DataMissingException missing)
    {
        Console.WriteLine($"Skipped: {missing.Message}");
    }
}

return 0;
