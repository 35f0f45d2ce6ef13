using System.Numerics;

namespace Lowdim;

/// <summary>
/// A hidden Markov model with a mixture of Gaussians in each state, over projected frames. Rows with one id are the frames of
/// one sequence; rows without ids are a single sequence. Labelled sequences give a classifier with a model for each class.
/// It predicts once for each sequence: the probability of each class, and the log-likelihood.
/// </summary>
public sealed class HiddenMarkovModel : Predictor
{
    internal const string TypeName = "hmm";

    private const double FloorShare = 1e-3;
    private const int MaxStates = 1024;

    private readonly Chain[] _chains;

    private HiddenMarkovModel(Transform transform, ClassList? classes, Chain[] chains)
        : base(transform, classes) => _chains = chains;

    /// <summary>The number of hidden states, in each class.</summary>
    public int States => _chains[0].States;

    /// <summary>The form of the covariances.</summary>
    public CovarianceKind Covariance => _chains[0].Gaussians.Kind;

    /// <summary>The likelihood and BIC of the training sequences. It is not saved.</summary>
    public EmHistory? History { get; private init; }

    /// <summary>The number of training sequences. It is not saved.</summary>
    public int? TrainingSequences { get; private init; }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ValueNames => [.. ClassList?.NamesAfter("p_") ?? [], LogLikelihoodName];

    internal override string ModelType => TypeName;

    internal TrainingReach? Reach { get; private init; }

    /// <summary>Trains a model by Baum-Welch. It holds the projected frames, and reads the source again for its axes.</summary>
    /// <typeparam name="T">The precision in which frames are read and projected. Training itself runs in double.</typeparam>
    /// <exception cref="LowdimException">A setting is out of range, a value is not finite, or a sequence has two labels.</exception>
    public static HiddenMarkovModel Fit<T>(RowSource rows, HmmOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(options);
        run ??= RunOptions.Default;
        if (options.States is < 1 or > MaxStates)
        {
            throw new LowdimException($"A hidden Markov model has from 1 to {MaxStates} states, not {options.States}.");
        }

        var labels = new TrainingLabels(MissingLabels.Of(rows), "Sequence");
        int dimensions = options.Check(rows.Columns, options.States);
        rows = ProjectionChoice.IsOpen(options, rows.Columns, dimensions) ? rows.Repeatable<T>(run.Silent) : rows;
        var (usual, reduced) = options.Reduce<T>(rows, labels, dimensions, run.Part(0, 0.1));
        var set = SequenceSet.Of(reduced, options.IgnoreLabels ? null : labels.Missing).ToLearnFrom(labels);
        var classes = set.Labels is null ? null : labels.ClassesOf(set.Labels);
        int[] classOfSequence = classes?.IndexOfEach(set.Labels!) ?? new int[set.Frames.Length];
        int[][] members = RowGroups.Members(classOfSequence, classes?.Count ?? 1);
        var (transform, frames, scales, chains, history) = ProjectionChoice.Best<T, Chain>(
            rows,
            (usual, reduced.Values),
            options,
            (map, mapped, share) => Train(map, set.Kept is null ? mapped : mapped.Gather(set.Kept).ToDense(), set, members, options, share),
            fit => EmRun.Likeliest(Weigh(fit.Models, classes, set.Split(fit.Rows), run.Silent))
                .Zip(classOfSequence).Count(pair => pair.First != pair.Second),
            fit => StatesOf(set, set.Split(fit.Rows), _ => fit.Models[0], run.Silent),
            run.Part(0.1, 0.9));
        var reach = TrainingReach.Of(chains, frames, scales, run);
        var warnings = EmRun.WarningsOf(chains, history, options.States * options.Components);
        return new(transform, classes, chains)
        {
            History = history,
            Reach = reach,
            TrainingSequences = set.Frames.Length,
            Diagnostics = [.. set.Warnings, .. labels.Warnings, .. warnings, .. reach.Warnings],
        };
    }

    /// <summary>The same for frames in memory, with the ids of their sequences and any labels.</summary>
    public static HiddenMarkovModel Fit<T>(RowBlock<T> rows, HmmOptions options, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Fit<T>(RowSource.Of(rows), options, run);

    /// <summary>A copy of the probabilities of moving from the state of each row to that of each column.</summary>
    /// <param name="classIndex">For a classifier, a place in <see cref="Predictor.Classes"/>.</param>
    public DenseMatrix<double> GetTransitions(int classIndex = 0) => new(States, States, _chains[classIndex].Transitions.ToArray());

    /// <summary>
    /// The likeliest path of each sequence (Viterbi): for each row in its place, one value, its state counted from 1.
    /// A classifier takes the model of the likeliest class, and gives that class as the answer.
    /// </summary>
    /// <typeparam name="T">The precision in which frames are read and projected.</typeparam>
    public Predictions Decode<T>(RowSource rows, RunOptions? run = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        run ??= RunOptions.Default;
        var set = SequenceSet.Of(Transform.Apply(rows).ReadAll<T>(run.Part(0, 0.2)), missing: null);
        var answers = ClassList is null ? null : Classify(set, run.Part(0.2, 0.6)).Answers;
        int[] states = StatesOf(set, set.Frames, index => _chains[ClassList?.IndexOf(answers![index]) ?? 0], run.Part(0.8, 0.2));
        int[] sequenceOfRow = new int[states.Length];
        foreach (var (index, own) in set.Members.Index())
        {
            Array.ForEach(own, row => sequenceOfRow[row] = index);
        }

        int far = Reach?.CountFar(set.Rows, run) ?? 0;
        return new(new DenseMatrix<double>(states.Length, 1, Array.ConvertAll(states, state => state + 1.0)))
        {
            Ids = Array.ConvertAll(sequenceOfRow, index => set.Ids[index]),
            Answers = answers is null ? null : Array.ConvertAll(sequenceOfRow, index => answers[index]),
            Diagnostics = far == 0 ? set.Warnings : [.. set.Warnings, FarFrames(far)],
            FarRows = far,
        };
    }

    internal static HiddenMarkovModel Read(ModelReader model, Transform transform, ClassList? classes)
    {
        var section = model.GetSection(TypeName);
        var kind = section.GetChoice<CovarianceKind>("covariance");
        var (states, components) = (section.GetInt32("states", 1, MaxStates), section.GetInt32("components", min: 1));
        Chain[] chains =
        [
            .. Enumerable.Range(0, classes?.Count ?? 1)
                .Select(i => Chain.Read(model, PrefixOf(i), kind, states, components, transform.Outputs)),
        ];
        return new(transform, classes, chains) { Reach = TrainingReach.Read(model, chains) };
    }

    internal override void Write(ModelWriter model)
    {
        model.AddSection(
            TypeName, new() { ["states"] = States, ["components"] = _chains[0].Components, ["covariance"] = Choices.NameOf(Covariance) });
        for (int i = 0; i < _chains.Length; i++)
        {
            _chains[i].Write(model, PrefixOf(i));
        }

        Reach?.Write(model);
    }

    private protected override IEnumerable<Predictions> PredictReduced<T>(RowSource reduced, RunOptions run)
    {
        var set = SequenceSet.Of(reduced.ReadAll<T>(run.Part(0, 0.2)), ClassList is null ? null : MissingLabels.Of(reduced));

        // One far frame is enough to decide the likelihood of its sequence.
        int far = set.Frames.Count(frames => Reach?.CountFar(frames, run) > 0);
        yield return Classify(set, run.Part(0.2, 0.8)) with { FarRows = far };
    }

    private static string PrefixOf(int chain) => $"chain{chain}_";

    private static Diagnostic FarFrames(int count) => new(
        "far-rows", $"The states of {English.Count(count, "frame")} far from all that the model learnt from mean little.");

    private static EmFit<Chain> Train(
        Transform transform, DenseMatrix<double> rows, SequenceSet set, int[][] members, HmmOptions options, RunOptions run)
    {
        var (sequences, scales) = (set.Split(rows), options.ScalesOf(rows, transform, run));
        var floor = VarianceFloor.For(scales, options.VarianceFloor, FloorShare);
        var (chains, history) = EmRun.ForEachClass(
            members, run, (own, share) => new BaumWelch([.. own.Select(i => sequences[i])], options, scales, floor, share).Fit());
        return new(transform, rows, scales, chains, history);
    }

    /// <summary>The 0-based state of each row of a set, on the likeliest path of its sequence under that one's chain.</summary>
    private static int[] StatesOf(SequenceSet set, DenseMatrix<double>[] sequences, Func<int, Chain> chainOf, RunOptions run)
    {
        int[] states = new int[set.Rows.Rows];
        Work.For(sequences.Length, run, index =>
        {
            foreach (var (row, state) in set.Members[index].Zip(chainOf(index).Decode(sequences[index], run)))
            {
                states[row] = state;
            }
        });
        return states;
    }

    private static DenseMatrix<double> Weigh(Chain[] chains, ClassList? classes, DenseMatrix<double>[] sequences, RunOptions run)
    {
        var values = new DenseMatrix<double>(sequences.Length, (classes?.Count ?? 0) + 1);
        Work.For(values.Rows, run, index =>
        {
            for (int i = 0; i < chains.Length; i++)
            {
                values[index, i] = chains[i].LogLikelihood(sequences[index], run);
            }
        });
        classes?.ApplyBayes(values);
        return values;
    }

    private Predictions Classify(SequenceSet set, RunOptions run)
    {
        var values = Weigh(_chains, ClassList, set.Frames, run);
        var predictions = Classes is null ? new(values) : Predictions.OfGreatest(values, Classes);
        return predictions with { Ids = set.Ids, TrueLabels = set.Labels, Diagnostics = set.Warnings };
    }
}
