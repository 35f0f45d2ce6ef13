namespace Lowdim.Cli.Tests;

public sealed class ShardAndMergeTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ShardAndMergeTests() => Directory.CreateDirectory(Parts);

    private string Parts => _folder["parts"];

    private string Input => field ??= _folder.Save("in.npy", Samples.Dense<float>(10, 30));

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("npy", "float32")]
    [InlineData("csv", "float32")]
    [InlineData("tsv", "float64")]
    [InlineData("parquet", "float32")]
    [InlineData("arrow", "float64")]
    public void MergedPartsHaveTheBytesOfOneRun(string format, string type)
    {
        // More shards than rows, text that needs quoting, and a preparation that only all rows together give.
        string table = _folder.Write("in.csv", "id,a,b,c,label\n=1+1,1,2,3,007\n\"x, y\",4,,6,NA\n3,7,8,10,\n");
        string[] flags = ["-k", "2", "--missing", "mean", "--scale", "standard", "--dtype", type];
        Cli.Run(["project", table, .. flags, "-o", _folder[$"whole.{format}"], "--save-model", _folder["m.lowdim"]]).Succeeds();
        string[][] commands = [["project", table, .. flags], ["apply", _folder["m.lowdim"], table, "--dtype", type]];
        foreach (string[] command in commands)
        {
            for (int shard = 0; shard < 5; shard++)
            {
                string part = Path.Combine(Parts, $"{shard}.{format}");
                File.Delete(part);
                Cli.Run([.. command, "--shard", $"{shard}/5", "-o", part]).Succeeds();
            }

            Cli.Run(["merge", .. Directory.GetFiles(Parts).OrderDescending(), "-o", _folder[$"merged.{format}"]]).Succeeds();
            Assert.Equal(File.ReadAllBytes(_folder[$"whole.{format}"]), File.ReadAllBytes(_folder[$"merged.{format}"]));
        }
    }

    [Fact]
    public void MergingLeavesLabelsAsTheyAre()
    {
        _folder.Write("in.svm", "12,345 1:1 2:2\n7 1:3 3:1\n");
        _folder.Run("project @in.svm -k 2 -o @whole.csv").Succeeds();
        _folder.Run("project @in.svm -k 2 --shard 0/1 -o @parts/0.csv").Succeeds();
        _folder.Run("merge @parts -o @merged.csv").Succeeds();
        Assert.Contains("\"12,345\"", File.ReadAllText(_folder["merged.csv"]));
        Assert.Equal(File.ReadAllBytes(_folder["whole.csv"]), File.ReadAllBytes(_folder["merged.csv"]));
    }

    [Fact]
    public void OtherCommandsWarnOfMissingParts()
    {
        string Warnings(params string[] inputs) => Cli.Run(["pca", .. inputs, "-k", "1", "-q"]).Succeeds().Error;
        string Make(int shard)
        {
            string part = Path.Combine(Parts, $"{shard}.npy");
            Cli.Run("project", Input, "-k", "2", "--shard", $"{shard}/3", "-o", part).Succeeds();
            return part;
        }

        string[] two = [Make(0), Make(2)];
        Assert.Contains("missing for shard 1/3", Warnings(Parts));
        Assert.Contains("missing for shard 1/3", Warnings(two));
        Assert.Empty(Warnings(two[0]));
        Make(1);
        Assert.Empty(Warnings(Parts));
    }

    [Fact]
    public void AFinishedShardIsNotComputedAgainUnlessSomethingChanged()
    {
        Assert.DoesNotContain("already", RunShard(1).Output);
        Assert.Contains("already", RunShard(1).Output);
        Assert.DoesNotContain("already", RunShard(1, "--seed", "1").Output);
        File.SetLastWriteTimeUtc(Input, DateTime.UnixEpoch);
        Assert.DoesNotContain("already", RunShard(1, "--seed", "1").Output);
        Spoil(PartOf(1));
        Assert.DoesNotContain("already", RunShard(1, "--seed", "1").Output);
        Assert.Contains("already", RunShard(1, "--seed", "1").Output);
    }

    [Fact]
    public void MergeNamesMissingRepeatedDamagedAndMismatchedParts()
    {
        Outcome Merge(params string[] more) => Cli.Run(["merge", Parts, .. more, "-o", _folder["out.npy"]]);
        RunShard(0);
        RunShard(2);
        Merge().Fails("missing", "1/3");
        RunShard(1, "--seed", "5");
        Merge().Fails("1.npy does not fit", "seed");
        RunShard(1, "--dtype", "float64");
        Merge().Fails("1.npy does not fit", "float64");
        RunShard(1);
        Merge(PartOf(2)).Fails("2.npy", "both shard 2/3");
        Merge(Input).Fails("in.npy", "no finished part");
        Spoil(PartOf(0));
        Merge().Fails("0.npy is damaged", "0/3");
        RunShard(0);
        string manifest = PartOf(0) + ".manifest";
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("\"rows\": 3", "\"rows\": 4"));
        Merge().Fails("0.npy.manifest is damaged");

        // As a power cut may leave it.
        File.WriteAllText(manifest, "");
        Merge().Fails("0.npy.manifest is damaged");
        _folder.Save("in.npy", Samples.Dense<float>(10, 30, seed: 2));
        RunShard(0);
        Merge().Fails("0.npy does not fit", "another input");
        Assert.False(File.Exists(_folder["out.npy"]));
        RunShard(1);
        RunShard(2);
        Merge().Succeeds();
        Cli.Run("merge", Parts, "-o", PartOf(1)).Fails("1.npy");
    }

    [Theory]
    [InlineData("count from 0", "o.npy", "-k", "2", "--shard", "3/3")]
    [InlineData("such as 0/8", "o.npy", "-k", "2", "--shard", "1")]
    [InlineData("needs -k", "o.npy", "--shard", "0/3")]
    [InlineData("a part must be", "o.svm", "-k", "2", "--shard", "0/3")]
    public void BadShardsAreRefused(string message, string output, params string[] flags) =>
        Cli.Run(["project", Input, "-o", _folder[output], .. flags]).Fails(message);

    private static void Spoil(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        bytes[^2] ^= 1;
        File.WriteAllBytes(path, bytes);
    }

    private string PartOf(int shard) => Path.Combine(Parts, $"{shard}.npy");

    private Outcome RunShard(int shard, params string[] flags) =>
        Cli.Run(["project", Input, "-k", "4", "--shard", $"{shard}/3", "-o", PartOf(shard), .. flags]).Succeeds();
}
