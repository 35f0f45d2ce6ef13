using System.Globalization;

namespace Lowdim.Benchmarks;

internal static class LearningWorkloads
{
    /// <summary>
    /// INPUT D GAMMA dense|structured ROWS SEEDS OUTPUT. The map and the result are made anew in every run. The output has the
    /// first rows of the timed result, and then the same rows for each further seed.
    /// </summary>
    public static Workload Features(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]);
        var (count, gamma) = (Whole(arguments[1]), double.Parse(arguments[2], CultureInfo.InvariantCulture));
        FourierFeatures NewMap(int seed) =>
            FourierFeatures.Create(rows.Columns, count, gamma, new() { Structured = arguments[3] == "structured", Seed = (ulong)seed });
        DenseMatrix<float>? features = null;
        void Run()
        {
            // Like the peer, it gives the last result back to the system, so that both pay for fresh pages.
            features = null;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            features = NewMap(0).Apply(rows);
        }

        return new(Run, () =>
        {
            var (some, seeds) = (Whole(arguments[4]), Whole(arguments[5]));
            var all = new DenseMatrix<float>(some * seeds, count);
            features!.Slice(0, some).Values.CopyTo(all.Values);
            for (int seed = 1; seed < seeds; seed++)
            {
                NewMap(seed).Apply(rows.Slice(0, some), all.Slice(seed * some, some));
            }

            Workload.Write(arguments[6], all);
        });
    }

    /// <summary>INPUT COMPONENTS OUTPUT. The output has a mixture before and after the step, and is ready before the first run.</summary>
    public static Workload MixtureStep(string[] arguments)
    {
        var rows = Workload.Load(arguments[0]).ToDense().Copy<double>();
        var scales = ColumnScales.Of(rows, shareUnit: true, RunOptions.Default);
        var floor = VarianceFloor.For(scales, given: null, share: 1e-6);
        var options = new MixtureOptions(Whole(arguments[1])) { Restarts = 1, MaxIterations = 0 };
        var start = Mixture.Fit(rows, options, scales, floor, RunOptions.Default).Model;
        var next = start;
        void Save()
        {
            var file = new ModelWriter("step");
            start.Write(file, "start_");
            next.Write(file, "next_");
            file.Save(arguments[2]);
        }

        Save();
        return new(() => next = start.Step(rows, floor, RunOptions.Default).Next, Save);
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
