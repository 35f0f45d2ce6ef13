using System.Globalization;

namespace Lowdim.Formats;

/// <summary>Times as text, with all their digits. <see cref="DateTime"/> stops at 100 ns, which would merge ids.</summary>
internal static class Timestamps
{
    private const long NanosecondsPerSecond = 1_000_000_000;

    public static string TextOf(DateTime time) => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    /// <summary>The time that is so many units after 1970, with so many units in a second.</summary>
    public static string TextOf(long count, long perSecond)
    {
        var (seconds, rest) = Math.DivRem(count, perSecond);
        (seconds, rest) = rest < 0 ? (seconds - 1, rest + perSecond) : (seconds, rest);
        string fraction = (rest * (NanosecondsPerSecond / perSecond)).ToString("D9", CultureInfo.InvariantCulture).TrimEnd('0');
        return TextOf(DateTimeOffset.FromUnixTimeSeconds(seconds).UtcDateTime) + (fraction == "" ? "" : "." + fraction);
    }
}
