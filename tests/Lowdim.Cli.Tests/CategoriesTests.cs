namespace Lowdim.Cli.Tests;

public sealed class CategoriesTests : IDisposable
{
    private const string Table = "who,age,plan,floor\nx,30,gold,2\ny,41,basic,-9\nz,52,gold,10\n";

    private readonly TempFolder _folder = new();

    public CategoriesTests() => _folder.Write("t.csv", Table);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void APipeIsEncodedAndAMarkedNumberIsMissing() => Assert.Equal(
        "who,age,plan=basic,plan=gold,floor=10,floor=2\nx,30,0,1,0,1\ny,41,1,0,0.5,0.5\nz,52,0,1,1,0\n",
        Cli.RunWithInput(
            System.Text.Encoding.UTF8.GetBytes(Table),
            "convert - -o - --categories plan,floor --missing-value -9 --missing mean".Split(' ')).Succeeds().Output);

    [Fact]
    public void ASavedModelNeedsNoFlag()
    {
        _folder.Write("new.csv", "floor,plan,age\n-9,tin,1\n10,gold,2\n");
        _folder.Write("renamed.csv", "a,b,c\n1,tin,-9\n2,gold,10\n");
        _folder.Write("encoded.csv", "1,0,0,0,0\n2,0,1,1,0\n");
        _folder.Run("project @t.csv --categories plan,floor --missing-value -9 --missing zero -k 3 -o @t.npy --save-model @m.lowdim")
            .Succeeds();
        _folder.Run("project @encoded.csv -k 3 -o @expected.npy").Succeeds();
        string warnings = _folder.Run("apply @m.lowdim @new.csv -o @new.npy").Succeeds().Error;
        _folder.Run("apply @m.lowdim @renamed.csv --by-position -o @renamed.npy").Succeeds();
        Assert.Contains("in 1 row, column 2 (plan) has a value that the model has not seen, such as 'tin'", warnings);
        Assert.All(["new.npy", "renamed.npy"], name =>
            Assert.Equal(File.ReadAllBytes(_folder["expected.npy"]), File.ReadAllBytes(_folder[name])));
    }

    [Fact]
    public void TheColumnsAreThoseOfPandas()
    {
        _folder.Write("p.csv", "age,plan,city\n1,gold,Zürich\n2,Gold,\"Rome, GA\"\n3,,Oslo\n4,basic plus,NA\n");
        _folder.Run("convert @p.csv --categories plan,city --missing zero -o @ours.csv").Succeeds();
        Assert.Equal("True", Python.Run(
            _folder,
            "pandas",
            "print(pandas.get_dummies(pandas.read_csv('p.csv'), prefix_sep='=', dtype='int64').equals(pandas.read_csv('ours.csv')))"));
    }

    [Fact]
    public void TextIsLeftOutWithTheRemedyAndAnIdIsOnlyNoted()
    {
        string warning = Assert.Single(_folder.Run("convert @t.csv -o @o.csv -q").Succeeds().Error.Trim().Split('\n'));
        Assert.Contains("left out: column 3 (plan), which holds text (--categories plan makes", warning);
        Assert.Empty(_folder.Run("convert @t.csv -o @o.csv -q --drop plan").Succeeds().Error);
        Assert.Contains("column 1 (who) is taken as the id", _folder.Run("convert @t.csv -o @o.csv --drop plan").Error);

        _folder.Write("n.csv", "id,a,label\n1,5,7\n2,3,2\n3,4,9\n");
        warning = Assert.Single(_folder.Run("convert @n.csv -o @o.csv -q").Succeeds().Error.Trim().Split('\n'));
        Assert.Contains("column 3 (label), which holds numbers but is taken as the label", warning);
    }

    [Fact]
    public void TheColumnsBesideDocumentsAreNamed()
    {
        _folder.Write("d.csv", "id,stars,body,topic,city\na,4,a fine mill,x,Rome\nb,2,an old boat,y,Oslo\n");
        Assert.Contains(
            "leaves out column 2 (stars), column 5 (city).",
            _folder.Run("project @d.csv --text body --label topic -k 2 -o @o.csv").Succeeds().Error);
    }
}
