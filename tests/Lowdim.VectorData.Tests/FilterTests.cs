using System.Linq.Expressions;
using DynamicFilter = System.Linq.Expressions.Expression<System.Func<System.Collections.Generic.Dictionary<string, object?>, bool>>;
using Filter = System.Linq.Expressions.Expression<System.Func<Lowdim.VectorData.Tests.Everything, bool>>;

// The filters are written as users write them, not as the analyzers would.
#pragma warning disable CA1304, CA1309, CA1310, CA1311, CA1847, CA1860, CA1862, CA1866, CA2242, CS0252

namespace Lowdim.VectorData.Tests;

public sealed class FilterTests : StoreTest
{
    private static readonly Everything[] All = [.. Enumerable.Range(0, 300).Select(Everything.Of)];

    [Fact]
    public async Task FiltersAndTheirNegationsKeepWhatLinqKeeps()
    {
        var records = await FillAsync();
        foreach (var filter in Filters().Concat(Comparisons()))
        {
            await AssertSameAsync(records, filter);
            await AssertSameAsync(records, Expression.Lambda<Func<Everything, bool>>(Expression.Not(filter.Body), filter.Parameters));
        }
    }

    [Fact]
    public async Task RandomCombinationsKeepWhatLinqKeeps()
    {
        var records = await FillAsync();
        var (random, record) = (new Random(1), Expression.Parameter(typeof(Everything)));
        Filter[][] leaves = [[.. Filters()], [.. Comparisons()]];
        for (int i = 0; i < 300; i++)
        {
            await AssertSameAsync(records, Expression.Lambda<Func<Everything, bool>>(Draw(3), record));
        }

        Expression Draw(int depth) => (depth == 0 ? 0 : random.Next(6)) switch
        {
            0 => new Rebinder(record).Visit(random.GetItems(leaves[random.Next(2)], 1)[0].Body),
            1 => Expression.Not(Draw(depth - 1)),
            2 => Expression.AndAlso(Draw(depth - 1), Draw(depth - 1)),
            3 => Expression.OrElse(Draw(depth - 1), Draw(depth - 1)),
            4 => Expression.Equal(Draw(depth - 1), Draw(depth - 1)),
            _ => Expression.Condition(Draw(depth - 1), Draw(depth - 1), Draw(depth - 1)),
        };
    }

    [Fact]
    public async Task OrderIsThatOfLinqForEveryComparableType()
    {
        var records = await FillAsync();
        Expression<Func<Everything, object?>>[] keys =
        [
            r => r.Text, r => r.Maybe, r => r.Count, r => r.Big, r => r.Huge, r => r.Day, r => r.Ratio, r => r.Real, r => r.Price,
            r => r.Id, r => r.When, r => r.Instant, r => r.Date, r => r.Time, r => r.Span,
        ];
        var ordinal = Comparer<object?>.Create((x, y) =>
            x is string text && y is string other ? string.CompareOrdinal(text, other) : Comparer<object?>.Default.Compare(x, y));
        foreach (var key in keys)
        {
            Assert.Equal(
                All.Where(r => r.Flag).OrderBy(key.Compile(), ordinal).ThenByDescending(r => r.Key).Skip(3).Take(140).Select(r => r.Key),
                await records.GetAsync(r => r.Flag, 140, new() { Skip = 3, OrderBy = by => by.Ascending(key).Descending(r => r.Key) })
                    .Select(r => r.Key).ToListAsync());
        }

        await Assert.ThrowsAsync<NotSupportedException>(
            async () => await records.GetAsync(_ => true, 1, new() { OrderBy = by => by.Ascending(r => r.Tags) }).ToListAsync());
    }

    [Fact]
    public async Task DynamicFiltersMeanWhatTypedOnesDo()
    {
        await FillAsync();
        var records = await CreateAsync(
            "items",
            new VectorStoreKeyProperty("Key", typeof(int)),
            new VectorStoreDataProperty("Word", typeof(string)) { StorageName = "value" },
            new VectorStoreDataProperty("Flag", typeof(bool)) { StorageName = "true" },
            new VectorStoreDataProperty("Count", typeof(int?)),
            new VectorStoreDataProperty("Tags", typeof(List<string>)));
        string name = "Count";
        (DynamicFilter, Func<Everything, bool>)[] pairs =
        [
            (r => r["Word"] == "a", r => r.Word == "a"),
            (r => (string)r["Word"]! != "a" && (bool)r["Flag"]!, r => r.Word != "a" && r.Flag),
            (r => r[name] == null || (int)r[name]! > 1L, r => r.Count is null or > 1),
            (r => new[] { "a", "7" }.Contains(r["Word"]), r => r.Word is "a" or "7"),
            (r => ((List<string>)r["Tags"]!).Contains("é"), r => r.Tags.Contains("é")),
            (r => ((string[])r["Tags"]!).Any(tag => new[] { "a", "b" }.Contains(tag)), r => r.Tags.Any(tag => tag is "a" or "b")),
        ];
        foreach (var (filter, expected) in pairs)
        {
            Assert.Equal(
                All.Where(expected).Select(r => r.Key), await records.GetAsync(filter, 1000).Select(r => (int)r["Key"]!).ToListAsync());
        }

        await Assert.ThrowsAsync<InvalidOperationException>(async () => await records.GetAsync(r => r["\" OR 1"] == "", 1).ToListAsync());
        await Assert.ThrowsAsync<InvalidCastException>(async () => await records.GetAsync(r => (long)r["Word"]! == 7, 1).ToListAsync());
        await Assert.ThrowsAsync<NotSupportedException>(async () => await records.GetAsync(r => r["Count"] == "7", 1).ToListAsync());
    }

    [Fact]
    public async Task WhatWouldMeanSomethingElseInSqlIsRefusedByName()
    {
        var records = await CreateAsync<int, Everything>();
        var anyCase = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "a" };
        var keys = anyCase.ToDictionary(word => word, anyCase.Comparer).Keys;
        byte[] bytes = [];
        (Filter, string)[] refused =
        [
            (r => r.Word.ToLower() == "a", "r.Word.ToLower()"),
            (r => r.Word.Length > 1, "r.Word.Length"),
            (r => r.Word.Equals("a", StringComparison.OrdinalIgnoreCase), "Ordinal"),
            (r => r.Count + 1 > 2, "(r.Count + "),
            (r => (int)r.Big == 7, "converts a stored long to int"),
            (r => r.Key > 0.5f, "converts a stored int to float"),
            (r => r.When.Year == 2024, "r.When.Year"),
            (r => anyCase.Contains(r.Word), "comparer"),
            (r => keys.Contains(r.Word), "comparer"),
            (r => r.Tags.Contains("a", StringComparer.OrdinalIgnoreCase), "Contains"),
            (r => r.Bytes == bytes, "bytes"),
            (r => r.Vector.Length == 2, "r.Vector"),
        ];
        foreach (var (filter, cause) in refused)
        {
            var error = await Assert.ThrowsAsync<NotSupportedException>(async () => await records.GetAsync(filter, 1).ToListAsync());
            Assert.Contains(cause, error.Message);
        }

        int? none = null;
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await records.GetAsync(r => r.Unstored == 1, 1).ToListAsync());
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await records.GetAsync(r => r.Key == none!.Value, 1).ToListAsync());
    }

    private static IEnumerable<Filter> Filters()
    {
        (int? none, int? seven, string? nothing) = (null, 7, null);
        int[] many = [.. Enumerable.Range(0, 40_000).Select(i => i * 3)];
        HashSet<string?> set = ["a", "a\0b", null];
        List<decimal?> prices = [1.500m, -10];
        Filter[] filters =
        [
            r => true, r => r.Flag, r => r.Maybe == true, r => r.Maybe != r.Flag, r => r.Maybe ?? r.Flag,
            r => r.Flag & r.Key > 9 | r.Key == 1,
            r => r.Count.HasValue && r.Count.Value > 0, r => (r.Count ?? 7) == 7, r => r.Count < r.Small, r => r.Count == r.Big,
            r => r.Key == none, r => r.Count >= none, r => 7 <= r.Count, r => r.Count > 0.5, r => r.Small < 0.5f, r => r.Real == r.Ratio,
            r => none == null || r.Count == none.Value, r => r.Flag && none != null && r.Count == none.Value,
            r => seven == null ? r.Flag : r.Count == seven.Value, r => (r.Count > 0) == r.Maybe,
            r => r.Big == 9007199254740992.0, r => r.Real == double.NaN, r => r.Real < double.NaN, r => r.Ratio == 0.1,
            r => r.Day == DayOfWeek.Friday, r => r.Day < DayOfWeek.Monday, r => r.Text == r.Word, r => r.Text == nothing,
            r => r.When > new DateTime(2024, 2, 28).AddDays(1.5), r => r.Bytes == null, r => string.IsNullOrEmpty(r.Text),
            r => r.Word.Equals("a"), r => string.Equals(r.Text, "A", StringComparison.Ordinal), r => r.Word.Contains('b'),
            r => r.Word.StartsWith("a"), r => "ab7".Contains(r.Word), r => r.Text != null && r.Text.Contains(r.Word),
            r => many.Contains(r.Key), r => set.Contains(r.Text), r => prices.Contains(r.Price), r => Array.Empty<int?>().Contains(r.Count),
            r => new double?[] { 0.1, 0, null, double.NaN }.Contains(r.Real), r => new[] { DayOfWeek.Friday }.Any(day => day == r.Day),
            r => many.Where(i => i < 10).Contains(r.Key), r => many.Contains(3) && r.Flag,
            r => new long[] { 7, long.MaxValue }.Contains(r.Big),
            r => r.Tags.Contains(r.Text), r => Enumerable.Contains(r.Tags, "a"), r => r.Numbers.Contains(7), r => r.Numbers.Contains(null),
            r => r.Tags.Any(), r => r.Tags.Length == 1, r => r.Numbers.Count > 1, r => r.Tags.Any(tag => set.Contains(tag)),
            r => r.Numbers.All(number => number > 0), r => r.Numbers.Any(x => r.Numbers.Any(y => y > x)),
            r => r.Visits != null && r.Visits.Contains(Everything.At(12, 0)), r => new[] { "a", "b" }.All(tag => !r.Tags.Contains(tag)),
        ];
        return filters.Concat(Everything.Texts.OfType<string>().SelectMany(text => new Filter[]
        {
            r => r.Word.Contains(text), r => r.Word.StartsWith(text, StringComparison.Ordinal),
            r => r.Word.EndsWith(text, StringComparison.Ordinal), r => r.Tags.Contains(text),
        }));
    }

    // Every operator that a property's type has, against every value that the property takes.
    private static IEnumerable<Filter> Comparisons()
    {
        var record = Expression.Parameter(typeof(Everything));
        string[] unordered = ["Text", "Flag", "Maybe", "Day"];
        string[] ordered = ["Count", "Big", "Huge", "Ratio", "Real", "Price", "Id", "When", "Instant", "Date", "Time", "Span"];
        ExpressionType[] relations =
            [ExpressionType.Equal, ExpressionType.NotEqual, ExpressionType.LessThan, ExpressionType.GreaterThanOrEqual];
        return from name in unordered.Concat(ordered)
               let property = typeof(Everything).GetProperty(name)!
               from value in All.Select(property.GetValue).Distinct()
               from relation in relations[..(ordered.Contains(name) ? 4 : 2)]
               select Expression.Lambda<Func<Everything, bool>>(
                   Expression.MakeBinary(
                       relation, Expression.Property(record, property), Expression.Constant(value, property.PropertyType)),
                   record);
    }

    private static async Task AssertSameAsync(VectorStoreCollection<int, Everything> records, Filter filter)
    {
        int[] expected = [.. All.Where(filter.Compile()).Select(r => r.Key)];
        int[] found = await records.GetAsync(filter, int.MaxValue).Select(r => r.Key).ToArrayAsync();
        Assert.True(expected.SequenceEqual(found), $"{filter} keeps {found.Length} records, and in LINQ {expected.Length}.");
        var searched = records.SearchAsync(new float[] { 1, 0 }, 3, new() { Filter = filter });
        Assert.Equal(expected.OrderDescending().Take(3), await searched.Select(hit => hit.Record.Key).ToArrayAsync());
    }

    private async Task<VectorStoreCollection<int, Everything>> FillAsync()
    {
        var records = await CreateAsync<int, Everything>();
        await records.UpsertAsync(All);
        return records;
    }

    private sealed class Rebinder(ParameterExpression record) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => node.Type == record.Type ? record : node;
    }
}
