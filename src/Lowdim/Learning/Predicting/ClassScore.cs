namespace Lowdim;

/// <summary>How much each class counts in training.</summary>
public enum ClassWeight
{
    /// <summary>Every row counts alike, so a class counts by its size.</summary>
    None,

    /// <summary>Every class counts alike: a row has the weight 1 / (the number of classes x the share of its class).</summary>
    Balanced,
}

/// <summary>How well one class was predicted, among rows that have labels.</summary>
/// <param name="Name">The class.</param>
/// <param name="Rows">How many rows belong to it.</param>
/// <param name="Predicted">How many were said to.</param>
/// <param name="Right">How many are both.</param>
public sealed record ClassScore(string Name, long Rows, long Predicted, long Right)
{
    /// <summary>The share of its predictions that are right, if there are any.</summary>
    public double? Precision => Predicted == 0 ? null : (double)Right / Predicted;

    /// <summary>The share of its rows that were found, if there are any.</summary>
    public double? Recall => Rows == 0 ? null : (double)Right / Rows;

    /// <summary>The harmonic mean of the two, if the class was met or predicted.</summary>
    public double? F1 => Rows + Predicted == 0 ? null : 2.0 * Right / (Rows + Predicted);
}
