using System.Collections.Concurrent;

namespace Lowdim.Formats;

/// <summary>
/// Numbers the values of one column of categories as they are met, on any thread, so that a reader can hand them on like any
/// number. A model's values come first, in its order; the order of the others means nothing.
/// </summary>
internal sealed class CategoryCodes
{
    /// <summary>The code of every new value once so many are kept that no more can matter.</summary>
    public const int Unkept = -1;

    private const int MaxKept = 4 * Limits.CategoryValues;

    private readonly ConcurrentDictionary<string, float> _codes = new(StringComparer.Ordinal);
    private readonly List<string> _values;
    private readonly ILookup<string, int> _savedByMeaning;
    private readonly Func<string, bool> _isMissing;
    private readonly int _maxCodes;
    private (string Cell, string Value)? _respelled;

    public CategoryCodes(string[] saved, Func<string, bool> isMissing)
    {
        (_values, _isMissing, _maxCodes) = ([.. saved], isMissing, saved.Length + MaxKept);
        _savedByMeaning = Enumerable.Range(0, saved.Length).ToLookup(code => CategoryText.MeaningOf(saved[code]));
    }

    /// <summary>The values so far, by their codes.</summary>
    public string[] Values
    {
        get
        {
            lock (_values)
            {
                return [.. _values];
            }
        }
    }

    /// <summary>A cell that was taken for a saved value with another spelling, if there was one.</summary>
    public (string Cell, string Value)? Respelled => _respelled;

    /// <summary>The code of a cell, or NaN if it marks a missing value.</summary>
    public float CodeOf(string cell) => _codes.TryGetValue(cell, out float code) ? code : Add(cell);

    private float Add(string cell)
    {
        string value = CategoryText.ValueOf(cell);
        lock (_values)
        {
            float code = _codes.TryGetValue(value, out float known) ? known : _isMissing(value) ? float.NaN : Find(value);
            if (code != Unkept && _codes.Count < 4 * _maxCodes)
            {
                _codes[cell] = code;
            }

            if (code != Unkept)
            {
                _codes[value] = code;
            }

            return code;
        }
    }

    private int Find(string value)
    {
        int[] alike = [.. _savedByMeaning[CategoryText.MeaningOf(value)]];
        if (Array.FindIndex(alike, code => _values[code] == value) is >= 0 and int exact)
        {
            return alike[exact];
        }

        if (alike is [int only])
        {
            // The least is kept, so that the message does not depend on which thread came first.
            _respelled = _respelled is var (cell, _) && string.CompareOrdinal(cell, value) < 0 ? _respelled : (value, _values[only]);
            return only;
        }

        if (_values.Count == _maxCodes)
        {
            return Unkept;
        }

        _values.Add(value);
        return _values.Count - 1;
    }
}
