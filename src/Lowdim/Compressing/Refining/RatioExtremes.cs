namespace Lowdim;

/// <summary>
/// The pairs with the least and the greatest ratios among those that keep eps. Refining a row voids its pairs, so many are kept, in
/// the hope that some at each end outlast all rounds. Threads may share it.
/// </summary>
internal sealed class RatioExtremes
{
    private const int Kept = 8192;

    private readonly End _low = new(sign: -1);
    private readonly End _high = new(sign: 1);

    /// <summary>No ratio between this and <see cref="High"/> is wanted.</summary>
    public double Low => -_low.Limit;

    public double High => _high.Limit;

    /// <summary>The least and the greatest ratio of all pairs, or null if the pairs that would tell were all voided.</summary>
    public (double Min, double Max)? Range => (_low.Extreme, _high.Extreme) is (double min, double max) ? (min, max) : null;

    public void Offer(int first, int second, double ratio)
    {
        _low.Offer(first, second, ratio);
        _high.Offer(first, second, ratio);
    }

    /// <summary>Forgets the pairs of these rising rows.</summary>
    public void Void(int[] rows)
    {
        _low.Void(rows);
        _high.Void(rows);
    }

    /// <summary>Holds every pair whose ratio, times the sign, is above the limit.</summary>
    private sealed class End(int sign)
    {
        private readonly Lock _gate = new();
        private PriorityQueue<(int First, int Second), double> _pairs = new();

        public double Limit { get; private set; } = double.NegativeInfinity;

        public double? Extreme => _pairs.Count > 0 ? sign * _pairs.UnorderedItems.Max(pair => pair.Priority)
            : double.IsFinite(Limit) ? null
            : 1;

        public void Offer(int first, int second, double ratio)
        {
            if (sign * ratio <= Limit)
            {
                return;
            }

            lock (_gate)
            {
                _pairs.Enqueue((first, second), sign * ratio);
                if (_pairs.Count > Kept && _pairs.TryDequeue(out _, out double dropped))
                {
                    Limit = Math.Max(Limit, dropped);
                }
            }
        }

        public void Void(int[] rows) => _pairs = new(_pairs.UnorderedItems.Where(pair =>
            pair.Priority >= Limit
                && Array.BinarySearch(rows, pair.Element.First) < 0 && Array.BinarySearch(rows, pair.Element.Second) < 0));
    }
}
