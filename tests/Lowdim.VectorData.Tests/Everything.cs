using System.Globalization;

namespace Lowdim.VectorData.Tests;

/// <summary>A record with a property of every type, and values at the edges of each.</summary>
internal sealed class Everything
{
    private static readonly DateTime Noon = new(2024, 2, 29, 12, 0, 0);

    public static string?[] Texts { get; } =
        [null, "", "a", "A", "ab", "b", "007", "7", "a\0b", "a\0c", "100%", "_", "'; DROP TABLE records_1; --", "\"\\", "é", "日本", "a😀"];

    [VectorStoreKey]
    public int Key { get; set; }

    [VectorStoreData(IsIndexed = true, StorageName = "a \"text\"; --")]
    public string? Text { get; set; } = "from the initializer";

    [VectorStoreData(StorageName = "value")]
    public string Word { get; set; } = "";

    [VectorStoreData(StorageName = "true")]
    public bool Flag { get; set; }

    [VectorStoreData]
    public bool? Maybe { get; set; }

    [VectorStoreData]
    public short Small { get; set; }

    [VectorStoreData(IsIndexed = true)]
    public int? Count { get; set; }

    [VectorStoreData]
    public long Big { get; set; }

    [VectorStoreData]
    public ulong Huge { get; set; }

    [VectorStoreData]
    public DayOfWeek? Day { get; set; }

    [VectorStoreData]
    public float Ratio { get; set; }

    [VectorStoreData]
    public double? Real { get; set; }

    [VectorStoreData(IsIndexed = true)]
    public decimal? Price { get; set; }

    [VectorStoreData]
    public Guid Id { get; set; }

    [VectorStoreData(IsIndexed = true)]
    public DateTime When { get; set; }

    [VectorStoreData]
    public DateTimeOffset? Instant { get; set; }

    [VectorStoreData]
    public DateOnly Date { get; set; }

    [VectorStoreData]
    public TimeOnly Time { get; set; }

    [VectorStoreData]
    public TimeSpan Span { get; set; }

    [VectorStoreData]
    public byte[]? Bytes { get; set; }

    [VectorStoreData(IsIndexed = true)]
    public string?[] Tags { get; set; } = [];

    [VectorStoreData]
    public List<int?> Numbers { get; set; } = [];

    [VectorStoreData]
    public List<DateTimeOffset>? Visits { get; set; }

    [VectorStoreVector(2)]
    public ReadOnlyMemory<float> Vector { get; set; }

    public int Unstored { get; set; }

    /// <summary>A record whose values are drawn by a hash, so that they are the same in every version of .NET.</summary>
    public static Everything Of(int key)
    {
        int draws = 0;
        return new()
        {
            Key = key,
            Text = Pick(Texts),
            Word = Pick(Texts[1..])!,
            Flag = Pick(true, false),
            Maybe = Pick<bool?>(null, true, false),
            Small = Pick<short>(short.MinValue, 0, 1, 7),
            Count = Pick<int?>(null, int.MinValue, -1, 0, 1, 7, int.MaxValue),
            Big = Pick(long.MinValue, 0, 7, 1L << 53, (1L << 53) + 1, long.MaxValue),
            Huge = Pick<ulong>(0, 9, 10, 1UL << 63, ulong.MaxValue),
            Day = Pick<DayOfWeek?>(null, DayOfWeek.Sunday, DayOfWeek.Friday),
            Ratio = Pick(0.1f, -0f, 7, float.Epsilon, float.NegativeInfinity),
            Real = Pick<double?>(null, 0.1, 0.1f, 0, -0.0, 7, double.MaxValue, double.PositiveInfinity),
            Price = Pick<decimal?>(null, decimal.MinValue, -10, -9.5m, -1e-28m, -0.0m, 0, 1.5m, 1.50m, 9, 10, decimal.MaxValue),
            Id = Pick(
                Guid.Empty, Guid.AllBitsSet, new("00000100-0000-0000-0000-00000000000a"), new("80000001-0000-0000-0000-000000000000")),
            When = Pick(DateTime.MinValue, Noon, DateTime.SpecifyKind(Noon, DateTimeKind.Utc), Noon.AddTicks(1), DateTime.MaxValue),
            Instant = Pick<DateTimeOffset?>(null, At(12, 0), At(13, 60), At(13, 90), At(11, -120), DateTimeOffset.MaxValue),
            Date = Pick(DateOnly.MinValue, new(2024, 2, 29), new(2024, 10, 1)),
            Time = Pick(TimeOnly.MinValue, new(9, 30), TimeOnly.MaxValue),
            Span = Pick(TimeSpan.MinValue, TimeSpan.Zero, TimeSpan.FromDays(2)),
            Bytes = Pick<byte[]?>(null, [], [0, 255]),
            Tags = [.. Enumerable.Range(0, Pick(0, 1, 3)).Select(_ => Pick(Texts))],
            Numbers = [.. Enumerable.Range(0, Pick(0, 1, 3)).Select(_ => Pick<int?>(null, -1, 1, 7))],
            Visits = Pick<List<DateTimeOffset>?>(null, [], [At(13, 60)], [At(13, 90), At(11, -120)]),
            Vector = new float[] { key, 1 },
        };

        T Pick<T>(params T[] values) =>
            values[System.IO.Hashing.XxHash32.HashToUInt32(BitConverter.GetBytes((key << 8) + draws++)) % values.Length];
    }

    public static DateTimeOffset At(int hour, int offsetMinutes) => new(2024, 2, 29, hour, 0, 0, TimeSpan.FromMinutes(offsetMinutes));

    /// <summary>Every value in a form that also shows what == ignores.</summary>
    public override string ToString() => string.Join('|', GetType().GetProperties().Select(property => Show(property.GetValue(this))));

    private static string? Show(object? value) => value switch
    {
        null => "null",
        string text => $"'{text}'",
        DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        ReadOnlyMemory<float> vector => Show(vector.ToArray()),
        System.Collections.IEnumerable items => $"[{string.Join(',', items.Cast<object?>().Select(Show))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
