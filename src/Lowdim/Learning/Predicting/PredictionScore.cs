namespace Lowdim;

/// <summary>How well predictions agree with the labels that came with them. Add each block, then read the figures.</summary>
public sealed class PredictionScore
{
    private const int ClassesShown = 5;

    private readonly ClassList? _classes;
    private readonly NumberLabels? _numbers;
    private readonly string _thing = "row";
    private readonly int _likelihoodColumn = -1;
    private readonly (long Rows, long Predicted, long Right)[] _byClass;
    private readonly UnlabelledTally _unlabelled = new();
    private string? _firstText;
    private string? _firstUnknown;
    private (string Label, string Class)? _firstRespelled;
    private double _squaredErrors;
    private double _squaredLabels;
    private double _logLikelihood;

    /// <summary>Starts the score of one predictor.</summary>
    public PredictionScore(Predictor predictor)
        : this((predictor ?? throw new ArgumentNullException(nameof(predictor))).ClassList)
    {
        _thing = predictor is HiddenMarkovModel ? "sequence" : "row";
        _likelihoodColumn = predictor.ValueNames[^1] == Predictor.LogLikelihoodName ? predictor.ValueNames.Count - 1 : -1;
        _numbers = _likelihoodColumn < 0 ? _numbers : null;
    }

    /// <summary>Starts the score of a classifier or, without classes, of a regression.</summary>
    internal PredictionScore(ClassList? classes) =>
        (_classes, _numbers, _byClass) = (classes, classes is null ? new() : null, new (long, long, long)[classes?.Count ?? 0]);

    /// <summary>The number of predictions.</summary>
    public long Count { get; private set; }

    /// <summary>What the user should know of far rows, and of labels that are unknown, respelled, left out or never predicted.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics =>
        [.. FindWarnings(), .. _classes is null ? [] : NeglectedClasses.In(_classes, ByClass, "The model", "")];

    /// <summary>How many rows were far from all that the model learnt from.</summary>
    public long FarRows { get; private set; }

    /// <summary>How many predictions had a label to compare with.</summary>
    public long Labeled { get; private set; }

    /// <summary>How many of those labels are no class of the model. They count as wrong.</summary>
    public long UnknownLabels { get; private set; }

    /// <summary>The share of right classes.</summary>
    public double? Accuracy => _classes is null || Labeled == 0 ? null : (double)_byClass.Sum(counts => counts.Right) / Labeled;

    /// <summary>The mean recall of the classes that were met, which a rare class moves as much as a common one.</summary>
    public double? BalancedAccuracy => ByClass.Average(score => score.Recall);

    /// <summary>The score of each class so far, in the model's order. It is empty if the model is no classifier.</summary>
    public IReadOnlyList<ClassScore> ByClass =>
        [.. _byClass.Select((counts, index) => new ClassScore(_classes!.Names[index], counts.Rows, counts.Predicted, counts.Right))];

    /// <summary>The root of the mean squared error of a regression.</summary>
    /// <exception cref="LowdimException">A comma in the labels is ambiguous.</exception>
    public double? RootMeanSquareError => ErrorOver(Labeled);

    /// <summary>The norm of a regression's errors over the norm of the labels.</summary>
    /// <exception cref="LowdimException">A comma in the labels is ambiguous.</exception>
    public double? RelativeError => ErrorOver(_squaredLabels);

    /// <summary>The summed log-likelihood under a mixture or a hidden Markov model.</summary>
    public double? LogLikelihood => _likelihoodColumn < 0 ? null : _logLikelihood;

    /// <summary>The score of all that a predictor says of a source.</summary>
    public static PredictionScore Measure(Predictor predictor, IEnumerable<Predictions> blocks)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        var score = new PredictionScore(predictor);
        foreach (var block in blocks)
        {
            score.Add(block);
        }

        return score;
    }

    /// <summary>Counts a block. A label that is missing, or in a regression no number, is passed over.</summary>
    public void Add(Predictions block)
    {
        ArgumentNullException.ThrowIfNull(block);
        Count += block.Values.Rows;
        FarRows += block.FarRows;
        for (int row = 0; row < block.Values.Rows; row++)
        {
            _logLikelihood += _likelihoodColumn < 0 ? 0 : block.Values[row, _likelihoodColumn];
            if (block.TrueLabels?[row] is not { } label || (_classes is null && _numbers is null))
            {
                continue;
            }

            if (block.MissingLabels.Match(label))
            {
                _unlabelled.Add(label);
            }
            else if (_classes is not null)
            {
                AddClass(_classes, label, block.Answers![row]);
            }
            else
            {
                AddNumber(_numbers!, label, block.Values[row, 0]);
            }
        }
    }

    private IEnumerable<Diagnostic> FindWarnings()
    {
        if (FarRows > 0)
        {
            // The rows of sequences are frames, of which there are more than predictions.
            yield return Predictions.FarWarning(FarRows, _thing == "row" ? Count : null);
        }

        if (_firstUnknown is not null)
        {
            string look = ClassList.LookOf(_firstUnknown);
            var advice = _classes!.Names.FirstOrDefault(one => ClassList.LookOf(one) == look) is { } alike ? $"It has the class '{alike}'."
                : ClassWarnings.IsUsualMark(_firstUnknown) ? Phrase.Of($"If that marks a missing label, name it in {Setting.MissingWords}.")
                : $"Its classes are {English.Some(_classes.Names, ClassesShown)}.";
            yield return new("unknown-labels", $"Counted as wrong: {English.Count(UnknownLabels, _thing)} with a label that the model has "
                + $"never seen, such as '{_firstUnknown}'. {advice}");
        }

        if (_firstRespelled is var (label, name))
        {
            yield return new("respelled-labels", $"Labels are spelled otherwise than the model's classes: '{label}' is taken as '{name}'.");
        }

        // A column that is empty throughout only means that the answers are not known yet.
        if (Labeled < Count && (Labeled > 0 || _firstText is not null || _unlabelled.HasMark(_ => true)))
        {
            bool isClass = _unlabelled.HasMark(mark => _classes?.IndexOf(mark) >= 0);
            yield return new(
                "unlabelled-rows",
                Phrase.Of($"The score leaves out {English.Count(Count - Labeled, _thing)} without a usable label.{_unlabelled.Marks}")
                + (isClass ? " The model has such a class. " + UnlabelledTally.IfReal : "")
                + (_firstText is null ? "" : $" '{_firstText}' is no number."));
        }
    }

    private void AddClass(ClassList classes, string label, string answer)
    {
        int index = classes.IndexOf(label);
        if (index < 0 && (index = classes.IndexOfRespelled(label)) >= 0)
        {
            _firstRespelled ??= (label, classes.Names[index]);
        }

        _firstUnknown ??= index < 0 ? label : null;
        Labeled++;
        UnknownLabels += index < 0 ? 1 : 0;
        _byClass[classes.IndexOf(answer)].Predicted++;
        if (index >= 0)
        {
            _byClass[index].Rows++;
            _byClass[index].Right += classes.Names[index] == answer ? 1 : 0;
        }
    }

    private void AddNumber(NumberLabels numbers, string label, double answer)
    {
        if (numbers.Parse(label) is not double truth)
        {
            _firstText ??= label;
            return;
        }

        Labeled++;
        _squaredErrors += (answer - truth) * (answer - truth);
        _squaredLabels += truth * truth;
    }

    private double? ErrorOver(double divisor)
    {
        _numbers?.RequireUnambiguous();
        return _numbers is null || divisor == 0 ? null : Math.Sqrt(_squaredErrors / divisor);
    }
}
