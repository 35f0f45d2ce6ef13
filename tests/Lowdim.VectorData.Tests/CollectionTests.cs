namespace Lowdim.VectorData.Tests;

public sealed class CollectionTests : StoreTest
{
    private static readonly VectorStoreKeyProperty Key = new("Key", typeof(int));

    [Fact]
    public async Task CollectionsOfAnyNameAreCreatedListedAndDeleted()
    {
        string[] names = ["\"; DROP TABLE collections; --", "A", "a", "collections", "sqlite_master", "日本"];
        foreach (var (i, name) in names.Index())
        {
            Assert.False(await Store.CollectionExistsAsync(name));
            await (await CreateAsync<int, Item>(name)).UpsertAsync(Item.Of(0, i));
        }

        Assert.Equal(names, await Store.ListCollectionNamesAsync().ToListAsync());
        foreach (var (i, name) in names.Index())
        {
            var items = await CreateAsync<int, Item>(name);
            Assert.Equal((name, true), (items.Name, await items.CollectionExistsAsync()));
            Assert.Equal(i, (await items.SearchAsync(Item.VectorOf(0), 5).SingleAsync()).Record.Version);
            await items.EnsureCollectionDeletedAsync();
            await Store.EnsureCollectionDeletedAsync(name);
        }

        Assert.Empty(await Store.ListCollectionNamesAsync().ToListAsync());
        Assert.Equal(
            "collections,indexes,properties",
            Sql("SELECT group_concat(name ORDER BY name) FROM sqlite_schema WHERE name NOT LIKE 'sqlite%'"));
    }

    [Fact]
    public async Task AMissingCollectionIsAnErrorThatSaysWhere()
    {
        var items = Store.GetCollection<int, Item>("items");
        var error = await Assert.ThrowsAsync<VectorStoreException>(() => items.UpsertAsync(Item.Of(0, 0)));
        Assert.Equal(("lowdim", FilePath), (error.VectorStoreSystemName, error.VectorStoreName));
        Assert.Equal(("items", "Upsert"), (error.CollectionName, error.OperationName));
        Assert.Contains("EnsureCollectionExistsAsync", error.Message);
        await Assert.ThrowsAsync<VectorStoreException>(() => items.GetAsync(0));
        await Assert.ThrowsAsync<VectorStoreException>(() => items.DeleteAsync(0));
        await Assert.ThrowsAsync<VectorStoreException>(async () => await items.SearchAsync(Item.VectorOf(0), 1).ToListAsync());
    }

    [Fact]
    public async Task ARecordTypeThatDiffersFromTheCollectionIsRefused()
    {
        await (await CreateAsync<int, Item>()).UpsertAsync(Item.Of(1, 5));
        VectorStoreProperty[] misfits =
        [
            new VectorStoreDataProperty("Added", typeof(int)),
            new VectorStoreDataProperty("Version", typeof(string)),
            new VectorStoreVectorProperty("Vector", typeof(float[]), 3) { DistanceFunction = DistanceFunction.EuclideanDistance },
            new VectorStoreVectorProperty("Vector", typeof(float[]), Item.Dimensions),
        ];
        foreach (var misfit in misfits)
        {
            Assert.Contains(
                $"'{misfit.Name}'", (await Assert.ThrowsAsync<VectorStoreException>(() => CreateAsync("items", Key, misfit))).Message);
        }
    }

    [Fact]
    public async Task ARecordTypeWithFewerPropertiesReadsAndDeletesButErasesNoOthers()
    {
        var items = await CreateAsync<int, Item>();
        await items.UpsertAsync([Item.Of(1, 5), Item.Of(2, 6)]);
        var part = await CreateAsync("items", Key, new VectorStoreDataProperty("Version", typeof(int)));
        var record = (await part.GetAsync(1))!;
        Assert.Equal(5, record["Version"]);
        await Assert.ThrowsAsync<VectorStoreException>(() => part.UpsertAsync(record));
        await part.DeleteAsync(2);
        Assert.Equal(5, (await items.SearchAsync(Item.VectorOf(6), 2).SingleAsync()).Record.Group);
    }

    [Fact]
    public async Task ACollectionThatCannotBeCreatedLeavesNothing()
    {
        await Assert.ThrowsAsync<VectorStoreException>(() => CreateAsync("items", Key, new VectorStoreDataProperty("KEY", typeof(int))));
        Assert.False(await Store.CollectionExistsAsync("items"));
        await (await CreateAsync<int, Item>()).UpsertAsync(Item.Of(0, 0));
    }

    [Fact]
    public async Task FilesOfOtherKindsAreRefusedAndLeftAsTheyAre()
    {
        File.WriteAllText(FilePath, "Neither a store nor any other database.");
        await AssertRefusedAsync("not a database");

        File.Delete(FilePath);
        Sql("CREATE TABLE theirs(x)");
        await AssertRefusedAsync("another program's");

        File.Delete(FilePath);
        await CreateAsync<int, Item>();
        Reopen();
        Sql("PRAGMA user_version = 2");
        await AssertRefusedAsync("layout 2");

        async Task AssertRefusedAsync(string cause)
        {
            byte[] before = File.ReadAllBytes(FilePath);
            Assert.Contains(cause, (await Assert.ThrowsAsync<VectorStoreException>(() => CreateAsync<int, Item>())).Message);
            Assert.Equal(before, File.ReadAllBytes(FilePath));
        }
    }

    [Fact]
    public async Task BadPathsAndOptionsAreRefused()
    {
        Assert.Throws<ArgumentException>(() => new LowdimVectorStore("Data Source=store.db"));
        Assert.Throws<ArgumentException>(() => new LowdimVectorStore(":memory:"));
        Assert.Throws<ArgumentOutOfRangeException>(() => new LowdimVectorStoreOptions { Recall = 95 });
        using var lost = new LowdimVectorStore(Path.Combine(FilePath, "no such folder", "store.db"));
        Assert.Contains("no such folder", (await Assert.ThrowsAsync<VectorStoreException>(() => lost.CollectionExistsAsync("x"))).Message);
    }

    [Fact]
    public async Task ADisposedStoreLeavesOneFileAndServesNoMore()
    {
        var items = await CreateAsync<int, Item>();
        items.Dispose();
        await items.UpsertAsync(Item.Of(0, 0));
        Store.Dispose();
        Assert.Equal([FilePath], Directory.GetFiles(Path.GetDirectoryName(FilePath)!));
        await Assert.ThrowsAsync<ObjectDisposedException>(() => items.GetAsync(0));
    }

    [Fact]
    public void ServicesAreTheMetadataAndTheObjectsThemselves()
    {
        var items = Store.GetCollection<int, Item>("items");
        Assert.Equal(FilePath, Assert.IsType<VectorStoreMetadata>(Store.GetService(typeof(VectorStoreMetadata))).VectorStoreName);
        Assert.Equal(
            "items", Assert.IsType<VectorStoreCollectionMetadata>(items.GetService(typeof(VectorStoreCollectionMetadata))).CollectionName);
        Assert.Same(items, items.GetService(typeof(IVectorSearchable<Item>)));
        Assert.Same(Store, items.GetService(typeof(VectorStore)));
        Assert.Null(Store.GetService(typeof(VectorStore), "key") ?? items.GetService(typeof(string)));
    }
}
