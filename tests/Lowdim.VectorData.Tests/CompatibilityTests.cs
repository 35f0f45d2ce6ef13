namespace Lowdim.VectorData.Tests;

/// <summary>
/// A file of each layout must keep opening. A new layout gets a new file, and no released one is ever replaced:
/// <c>dotnet run --project tests/Lowdim.VectorData.Tests -- make-fixture tests/Lowdim.VectorData.Tests/Fixtures/layout-N.db</c>.
/// </summary>
public sealed class CompatibilityTests : StoreTest
{
    private const int Saved = 700, Logged = 20, Removed = 10, Mixed = 60;

    [Fact]
    public async Task TheFirstLayoutIsReadSearchedAndChanged()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "layout-1.db"), FilePath);
        var items = await CreateAsync<int, Item>();
        var expected = Enumerable.Range(Removed, Saved + Logged - Removed).ToDictionary(key => key);
        Assert.Equal(expected, await Workload.VersionsAsync(items));
        await Workload.AssertSearchableAsync(items, expected);

        var mixed = await CreateAsync<int, Everything>("everything");
        Assert.Equal(
            Enumerable.Range(0, Mixed).Select(key => Everything.Of(key).ToString()),
            await mixed.GetAsync(_ => true, 100, new() { IncludeVectors = true }).Select(record => record.ToString()).ToListAsync());
        Assert.Equal(
            Enumerable.Range(0, Mixed).Select(Everything.Of).Count(r => r.Price < 1.5m && r.Instant >= Everything.At(12, 0)),
            await mixed.GetAsync(r => r.Price < 1.5m && r.Instant >= Everything.At(12, 0), 100).CountAsync());

        await items.UpsertAsync(Item.Of(Removed, expected[Removed] = 5000));
        Reopen();
        await Workload.AssertSearchableAsync(Store.GetCollection<int, Item>("items"), expected);

        // A snapshot that could not be read would have been built anew, with nothing else to show for it.
        Assert.Equal((long)Saved, Sql("SELECT max(built_rows) FROM indexes"));
    }

    /// <summary>A file as a killed writer leaves it: a snapshot of codes, and later changes in the log.</summary>
    internal static async Task<int> MakeFixtureAsync(string path)
    {
        using var test = new CompatibilityTests();
        var items = await test.CreateAsync<int, Item>();
        await items.UpsertAsync(Item.Range(0, Saved));
        await items.UpsertAsync(Item.Range(Saved, Logged));
        await items.DeleteAsync(Enumerable.Range(0, Removed));
        await (await test.CreateAsync<int, Everything>("everything")).UpsertAsync(Enumerable.Range(0, Mixed).Select(Everything.Of));
        test.Sql($"VACUUM INTO '{Path.GetFullPath(path).Replace("'", "''", StringComparison.Ordinal)}'");
        return 0;
    }
}
