namespace Lowdim;

/// <summary>How well predictions agree with the labels that came with them. Add each block, then read the figures.</summary>
public sealed class PredictionScore
{
    private readonly ClassList? _classes;
    private readonly NumberLabels? _numbers;
    private readonly int _likelihoodColumn;
    private double _right;
    private double _squaredErrors;
    private double _squaredLabels;
    private double _logLikelihood;

    /// <summary>Starts the score of one predictor.</summary>
    public PredictionScore(Predictor predictor)
    {
        ArgumentNullException.ThrowIfNull(predictor);
        _classes = predictor.ClassList;
        _likelihoodColumn = predictor.ValueNames[^1] == Predictor.LogLikelihoodName ? predictor.ValueNames.Count - 1 : -1;
        _numbers = _classes is null && _likelihoodColumn < 0 ? new() : null;
    }

    /// <summary>The number of predictions.</summary>
    public long Count { get; private set; }

    /// <summary>How many of them had a label to compare with.</summary>
    public long Labeled { get; private set; }

    /// <summary>How many of those labels are no class of the model. They count as wrong.</summary>
    public long UnknownLabels { get; private set; }

    /// <summary>The share of right classes.</summary>
    public double? Accuracy => _classes is null || Labeled == 0 ? null : _right / Labeled;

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

    /// <summary>Counts a block. A label that is empty or <c>?</c>, or in a regression no number, is passed over.</summary>
    public void Add(Predictions block)
    {
        ArgumentNullException.ThrowIfNull(block);
        Count += block.Values.Rows;
        for (int row = 0; row < block.Values.Rows; row++)
        {
            _logLikelihood += _likelihoodColumn < 0 ? 0 : block.Values[row, _likelihoodColumn];
            string label = block.TrueLabels?[row] ?? "";
            if (_classes is not null && !ClassList.IsMissing(label))
            {
                int index = _classes.IndexOf(label);
                Labeled++;
                UnknownLabels += index < 0 ? 1 : 0;
                _right += index >= 0 && _classes.Names[index] == block.Answers![row] ? 1 : 0;
            }
            else if (_numbers?.Parse(label) is double truth)
            {
                double error = block.Values[row, 0] - truth;
                Labeled++;
                _squaredErrors += error * error;
                _squaredLabels += truth * truth;
            }
        }
    }

    private double? ErrorOver(double divisor)
    {
        _numbers?.RequireUnambiguous();
        return _numbers is null || divisor == 0 ? null : Math.Sqrt(_squaredErrors / divisor);
    }
}
