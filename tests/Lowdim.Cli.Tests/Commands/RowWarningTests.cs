namespace Lowdim.Cli.Tests;

public sealed class RowWarningTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a", "c", "b", true)]
    [InlineData("a", "b", "c", false)]
    [InlineData("p", "q", "r", false)]
    public void CheckNoticesTheSameIdsInAnotherOrder(string first, string second, string third, bool warns)
    {
        _folder.Write("x.csv", "id,x,y\na,0,0\nb,3,4\nc,6,8\n");
        _folder.Write("y.csv", $"id,z\n{first},0\n{second},5\n{third},10\n");
        string errors = _folder.Run("check @x.csv @y.csv --eps 0.1").Succeeds().Error;
        Assert.Equal(warns, errors.Contains("in another order, starting with 'c' in place of 'b'", StringComparison.Ordinal));
        Assert.Equal(warns, errors.Contains("another order", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("select @x.csv --rows 2", true)]
    [InlineData("select @x.csv --columns 2", false)]
    [InlineData("check @x.csv @y.csv", true)]
    public void DroppedRowsAreSaidToShiftRowNumbers(string line, bool warns)
    {
        _folder.Write("x.csv", "x,y,z\n1,,2\n0,0,1\n3,4,1\n6,9,2\n");
        _folder.Write("y.csv", "z\n0\n5\n10\n");
        string errors = _folder.Run(line + " --missing drop-rows").Succeeds().Error;
        Assert.Equal(warns, errors.Contains("count only the rows that were kept", StringComparison.Ordinal));
    }

    [Fact]
    public void AddingAKnownNameIsToldOf()
    {
        Array.ForEach(["old", "new"], name => Directory.CreateDirectory(_folder[name]));
        _folder.Write("old/a.txt", "heat flows through walls");
        _folder.Write("new/b.txt", "wings lift the plane");
        _folder.Run("index @old -o @i.lowdim").Succeeds();
        Assert.DoesNotContain("already", _folder.Run("index @new -o @i.lowdim --add").Succeeds().Error);
        Assert.Contains("already had 'a.txt', and now holds both", _folder.Run("index @old -o @i.lowdim --add").Succeeds().Error);

        _folder.Write("x.csv", "id,x\na,1\nb,2\n");
        _folder.Write("y.csv", "id,x\nc,3\nb,4\n");
        _folder.Run("index @x.csv -o @r.lowdim").Succeeds();
        Assert.Contains("already had 'b', and", _folder.Run("index @y.csv -o @r.lowdim --add").Succeeds().Error);
    }
}
