namespace Lowdim.Formats.Tests;

public sealed class FolderTests : FormatTest
{
    [Fact]
    public void PartitionsAreReadInTheOrderOfTheirValues()
    {
        foreach (var (path, value) in new[] { ("y=2/d=10/part-0", 3), ("y=2/d=9/part-1", 2), ("y=2/d=9/part-0", 1),
            ("y=10/d=1/part-0", 4) })
        {
            Put($"table/{path}.csv", $"a,b\n{value},0.5\n");
        }

        Array.ForEach(["_SUCCESS", "_temporary/y=1/part-0.csv", "y=2/d=9/.part-0.csv.crc"], name => Put("table/" + name, "x"));
        AssertSameRows([[1, 0.5], [2, 0.5], [3, 0.5], [4, 0.5]], RowsOf(Folder["table"]));

        Put("table/_delta_log/0.json", "{}");
        using var file = DataFile.Open(Folder["table"]);
        Assert.Equal("table-history", Assert.Single(file.Diagnostics).Code);
    }

    [Fact]
    public void ASavedDataSetIsTheFilesThatItLists()
    {
        foreach (var (name, value) in new[] { ("data-1", 2f), ("data-0", 1f), ("cache-5", 9f) })
        {
            Put($"set/train/{name}.arrow", "");
            File.Move(
                Write<float>("a.arrows", new(new DenseMatrix<float>(1, 2, new[] { value, 0 }))), Folder[$"set/train/{name}.arrow"], true);
        }

        Put("set/train/state.json", """{"_data_files": [{"filename": "data-0.arrow"}, {"filename": "data-1.arrow"}], "_split": null}""");
        Put("set/train/dataset_info.json", """{"description": ""}""");
        Put("set/dataset_dict.json", """{"splits": ["train"]}""");
        Assert.All(["set/train", "set"], path => AssertSameRows([[1, 0], [2, 0]], RowsOf(Folder[path])));

        Put("set/test/data-0.arrow", "");
        Assert.Contains("2 splits", ErrorOf(() => DataFile.Open(Folder["set"])));
    }

    private void Put(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder[path])!);
        File.WriteAllText(Folder[path], text);
    }
}
