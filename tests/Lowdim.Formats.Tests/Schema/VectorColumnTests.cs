using System.IO.Compression;

namespace Lowdim.Formats.Tests;

/// <summary>A model finds its column of vectors by name, in every format.</summary>
public sealed class VectorColumnTests : TableTest
{
    private static readonly Dictionary<string, string> Vectors = new()
    {
        ["title"] = "[1, 2]",
        ["Title"] = "[1, 2]",
        ["body"] = "[3, 4]",
        ["other"] = "[5, 6]",
    };

    public static TheoryData<string, string> Formats =>
        new() { { "csv", "csv" }, { "csv", "jsonl" }, { "jsonl", "csv" }, { "jsonl", "jsonl" }, { "npz", "npz" }, { "csv", "npz" } };

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheSameNameIsTakenWhereverItStands(string fitted, string later)
    {
        foreach (string[] names in (string[][])[["title", "body"], ["body", "title"], ["other", "body", "Title"], ["title"]])
        {
            using var file = Open(later, Model(fitted), names);
            AssertSameRows([[1, 2]], RowsOf<double>(file));
            Assert.Empty(file.Warnings);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void WhatTheModelLeftOutIsTakenOnlyIfAskedFor(string fitted, string later)
    {
        Assert.Contains("'body' was left out when the model was fitted", ErrorOf(() => Open(later, Model(fitted), "body")));
        using var file = Open(later, Model(fitted) with { ArrayName = "body" }, "title", "body");
        AssertSameRows([[3, 4]], RowsOf<double>(file));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AnotherNameGetsAWarning(string fitted, string later)
    {
        using var file = Open(later, Model(fitted), "other");
        AssertSameRows([[5, 6]], RowsOf<double>(file));
        Assert.Contains("the model takes 'title', but 'other' is read", Assert.Single(file.Warnings));
    }

    [Fact]
    public void AModelOfNumbersDoesNotTurnToTheVectorsBesideThem()
    {
        const string Table = "a,body,b\n7,\"[3, 4]\",8\n";
        using var fitted = OpenText("t.csv", Table, new() { Drop = ["body"] });
        AssertSameRows([[7, 8]], Parse(Table, AsSaved(fitted)));
        Assert.Contains("'body' was left out", ErrorOf(() => Open("jsonl", AsSaved(fitted), "body")));
    }

    [Fact]
    public void WithoutNamesThePlaceCounts()
    {
        const string Table = "[1 2];[3 4]\n[5 6];[7 8]\n";
        AssertRefused(Table, null, "column 1, column 2 each hold vectors");
        using var fitted = OpenText("t.csv", Table, new() { Drop = ["first"] });
        AssertSameRows([[3, 4], [7, 8]], Parse(Table, AsSaved(fitted)));
        AssertSameRows([[3, 4], [7, 8]], Parse("u;v\n" + Table, AsSaved(fitted)));
    }

    [Fact]
    public void SeveralFilesGiveVectorsOfOneName()
    {
        using var file = OpenAll(new() { Drop = ["last"] }, "u;v\n[1 2];[3 4]\n", "v;u\n[5 6];[7 8]\n");
        AssertSameRows([[1, 2], [7, 8]], RowsOf<double>(file));

        string[] crossed = ["u;v\n[1 2];[3 4]\n", "v\n[5 6]\n"];
        using var fitted = OpenText("t.csv", "u\n[1 2]\n");
        Assert.Contains("one file has both", ErrorOf(() => OpenAll(AsSaved(fitted), crossed)));
    }

    [Theory]
    [InlineData("U", 0)]
    [InlineData("v", 1)]
    public void TheOnlyVectorsOfEachFileAreJoined(string name, int warnings)
    {
        using var file = OpenAll(new(), "u\n[1 2]\n", $"{name}\n[3 4]\n");
        AssertSameRows([[1, 2], [3, 4]], RowsOf<double>(file));
        Assert.Equal(warnings, file.Warnings.Count(warning => warning.Contains($"'{name}' is read, but in")));
    }

    [Fact]
    public void ALabelInBracketsIsNoRival()
    {
        using var file = OpenText("t.csv", "label;v\n[0 1];[3 4]\n");
        AssertSameRows([[3, 4]], RowsOf<double>(file));
    }

    private ReadOptions Model(string format)
    {
        using var file = Open(format, format == "csv" ? new() { Drop = ["body"] } : new() { ArrayName = "title" }, "title", "body");
        return AsSaved(file);
    }

    private DataFile Open(string format, ReadOptions options, params string[] names) => format switch
    {
        "csv" => OpenText("t.csv", $"id;{string.Join(';', names)}\nx;{string.Join(';', names.Select(name => Vectors[name]))}\n", options),
        "jsonl" => OpenText("t.jsonl", $"{{{string.Join(", ", names.Select(name => $"\"{name}\": {Vectors[name]}"))}}}\n", options),
        _ => OpenBytes(Archive(names), "t.npz", options),
    };

    private byte[] Archive(string[] names)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (string name in names)
            {
                using var row = OpenText("t.jsonl", Vectors[name]);
                zip.CreateEntryFromFile(Write("row.npy", row.ReadAll<double>()), $"{name}.npy");
            }
        }

        return bytes.ToArray();
    }
}
