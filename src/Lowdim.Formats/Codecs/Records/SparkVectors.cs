namespace Lowdim.Formats;

/// <summary>
/// A batch of Spark ML's vectors, as dense lists. Each is a struct: a type that is 0 for sparse and 1 for dense, and the size, the
/// indices and the values, of which a dense one has only the last.
/// </summary>
internal sealed class SparkVectors : FieldValues
{
    private readonly FieldValues _indices;
    private readonly FieldValues _values;
    private readonly bool[] _isSparse;
    private readonly int[] _starts;

    public SparkVectors(FieldValues types, FieldValues sizes, FieldValues indices, FieldValues values)
    {
        double[] kinds = NumbersOf(types, ..), lengths = NumbersOf(sizes, ..);
        (_indices, _values, _isSparse, _starts) = (indices, values, Array.ConvertAll(kinds, kind => kind == 0), new int[kinds.Length + 1]);
        for (int row = 0; row < kinds.Length; row++)
        {
            _starts[row + 1] = checked(_starts[row] + kinds[row] switch
            {
                0 when lengths[row] >= 0 => (int)lengths[row],
                1 => values.Lists![row].GetOffsetAndLength(values.Count).Length,
                double.NaN => 0,
                _ => throw new InvalidDataException("a Spark vector has no valid type or size"),
            });
        }

        Lists = [.. Enumerable.Range(0, kinds.Length).Select(row => _starts[row].._starts[row + 1])];
    }

    public static IReadOnlyList<string> FieldNames { get; } = ["type", "size", "indices", "values"];

    public override int Count => _starts[^1];

    /// <summary>Copies one whole vector.</summary>
    public override void CopyTo<T>(int first, Span<T> destination)
    {
        int row = Array.BinarySearch(_starts, first);
        while (_starts[row + 1] == first)
        {
            row++;
        }

        if (!_isSparse[row])
        {
            _values.CopyTo(_values.Lists![row].Start.Value, destination);
            return;
        }

        // An empty list is stored as one null.
        double[] places = NumbersOf(_indices, _indices.Lists![row]), values = NumbersOf(_values, _values.Lists![row]);
        destination.Clear();
        for (int i = 0; places is not [double.NaN] && i < Math.Max(places.Length, values.Length); i++)
        {
            destination[places.Length == values.Length && places[i] >= 0 && places[i] < destination.Length
                ? (int)places[i]
                : throw new InvalidDataException("the indices of a Spark vector do not fit its size or its values")] =
                    T.CreateTruncating(values[i]);
        }
    }

    public override string TextAt(int index) => "0";

    public override FieldValues Pick(int[] positions) => throw new NotSupportedException("Vectors are read whole.");

    private static double[] NumbersOf(FieldValues field, Range range)
    {
        var (start, length) = range.GetOffsetAndLength(field.Count);
        double[] numbers = new double[length];
        field.CopyTo<double>(start, numbers);
        return numbers;
    }
}
