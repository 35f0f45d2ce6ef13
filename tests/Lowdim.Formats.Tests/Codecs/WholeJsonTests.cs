namespace Lowdim.Formats.Tests;

/// <summary>JSON that is not one record a line is refused in a short message that has the way out.</summary>
public sealed class WholeJsonTests : TableTest
{
    [Theory]
    [InlineData("""[{"n":5,"v":[1,2]},{"n":6,"v":[3,4]}]""", "jq -c '.[]'")]
    [InlineData("\uFEFF[\r\n  {\r\n    \"v\": [1, 2]\r\n  }\r\n]\r\n", "jq -c '.[]'")]
    [InlineData("[[1,2],[3,4]]", "jq -c '.[]'")]
    [InlineData("[\n  [\n    1,\n    2\n  ]\n]\n", "jq -c '.[]'")]
    [InlineData("{\n  \"v\": [1, 2]\n}\n", "jq -c '.'")]
    public void TheCauseIsNamed(string text, string command)
    {
        foreach (string name in (string[])["t.json", "t.jsonl", "pipe"])
        {
            string message = ErrorOf(() => OpenText(name, text));
            Assert.All(["one record a line", command, "lines=True"], part => Assert.Contains(part, message));
        }
    }

    [Fact]
    public void APrintedMatrixIsATable() => AssertSameRows([[1, 2], [3, 4]], Parse("[[1, 2],\n [3, 4]]\n", name: "t.json"));

    [Fact]
    public void ALongListOfLeftOutColumnsIsCut()
    {
        using var file = OpenText("t.csv", string.Concat(Enumerable.Repeat("5" + string.Concat(Enumerable.Repeat(",w", 300)) + "\n", 3)));
        Assert.Contains("column 21 and 280 more, each of which holds text", Assert.Single(file.LeftOut));
    }
}
