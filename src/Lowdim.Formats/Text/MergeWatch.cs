using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>
/// Warns when float32 gives two large values of a column the same number. Unlike <see cref="MergeCheck"/> it sees one
/// value at a time, for formats that are sparse or cannot parse a block twice.
/// </summary>
internal sealed class MergeWatch(ReadNotes notes)
{
    private const float WholeNumbersEnd = 1 << 24;
    private const int MaxRemembered = 1 << 16;

    private Dictionary<(long Column, float Rounded), double>? _exact;
    private bool _warned;

    /// <summary>Looks at a value that was parsed from <paramref name="text"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void See<T>(T value, ReadOnlySpan<byte> text, long column, long line)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(float) && Math.Abs(float.CreateTruncating(value)) >= WholeNumbersEnd && !_warned)
        {
            Compare(float.CreateTruncating(value), text, column, line);
        }
    }

    private void Compare(float rounded, ReadOnlySpan<byte> text, long column, long line)
    {
        _exact = _exact is { Count: < MaxRemembered } ? _exact : [];
        if (NumberText.TryParse(text, out double exact) && !_exact.TryAdd((column, rounded), exact)
            && _exact[(column, rounded)] is var earlier && Math.Abs(earlier - exact) >= 1)
        {
            _warned = true;
            notes.Warn(
                "merged-values",
                $"on line {line}, float32 merges values such as {earlier} and {exact}; give {Setting.DoublePrecision}");
        }
    }
}
