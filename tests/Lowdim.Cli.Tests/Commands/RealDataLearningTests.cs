using System.Globalization;
using System.IO.Compression;
using System.Text.Json;

namespace Lowdim.Cli.Tests;

/// <summary>The figures of docs/experiments-learning.md, at the default seed.</summary>
public sealed class RealDataLearningTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void RidgeOnAdult() =>
        Assert.InRange(
            Score("ridge -k 500", RealData.Find("adult/a9a.gz"), RealData.Find("adult/a9a.t.gz")).Number("error_rate"), 0, 0.151);

    [Fact]
    public void RidgeOnCpu()
    {
        string[] rows = [.. LinesOf("cpu-act/cpu_act.arff.gz").Where(line => line is [>= '0' and <= '9', ..])];
        var score =
            Score("ridge -k 300 --label last --scale log1p,standard", Write("train.csv", rows[..6500]), Write("test.csv", rows[6500..]));
        Assert.InRange(score.Number("relative_error"), 0, 0.036);
    }

    [Theory]
    [InlineData("ridge", 0.875 - 0.015)]
    [InlineData("knn", 0.826 - 0.015)]
    public void TheDefaultsKeepUpWithScikitLearnOnNews(string model, double accuracy)
    {
        string[] rows = LinesOf("ag-news/test.csv.gz");
        string Part(string name, string[] part) => Write(name, ["topic,title,body", .. part]);
        var score = Score($"{model} --label topic --text title,body", Part("train.csv", rows[..6000]), Part("test.csv", rows[6000..]));
        Assert.InRange(score.Number("accuracy"), accuracy, 1);
        Assert.Equal("0 []", score.Join("far_rows", "warnings"));
    }

    [Fact]
    public void MixturesOnUsps()
    {
        const string Model = "gmm -m 5 --covariance tied -k 40 --variance-floor 0.512 --label first";
        Assert.InRange(Score(Model, RealData.Find("usps/zip.train.gz"), RealData.Find("usps/zip.test.gz")).Number("accuracy"), 0.91, 1);
    }

    [Fact]
    public void HiddenMarkovModelsOnJapaneseVowels()
    {
        string WithSpeakers(string part)
        {
            var speakers = File.ReadAllText(RealData.Find($"japanese-vowels/size_ae.{part}")).Split(' ')
                .SelectMany((count, speaker) => Enumerable.Repeat(speaker, int.Parse(count, CultureInfo.InvariantCulture)));
            var sequences = File.ReadAllText(RealData.Find($"japanese-vowels/ae.{part}")).Split("\n\n");
            return Write(part,
                speakers.Zip(sequences, (speaker, frames) => string.Concat(frames.Split('\n').Select(frame => $"{speaker} {frame}\n"))));
        }

        var score = Score("hmm --states 3 --label first", WithSpeakers("train"), WithSpeakers("test"));
        Assert.Equal(370, score.Number("labeled"));
        Assert.InRange(score.Number("accuracy"), 0.95, 1);
    }

    [Fact]
    public void TiedNeighboursOnAds()
    {
        string[] rows = [.. LinesOf("ads/ad.data.gz")];
        string Part(string name, bool test) => Write(name, rows.Where((_, row) => row % 5 == 0 == test));
        var score = Score("knn --neighbors 1 -k 100 --label last --drop 1-4", Part("train.csv", false), Part("test.csv", true));
        Assert.InRange(score.Number("accuracy"), 0.942, 1);
    }

    [Fact]
    public void DiagonalMixturesFitFashionInFloat32()
    {
        var json = Train("gmm -m 20 --covariance diagonal -k 40 --restarts 1", RealData.FashionMnistImages);
        double[] history = [.. json.GetProperty("log_likelihoods").EnumerateArray().Select(value => value.GetDouble())];
        Assert.Equal(history.Order(), history);
        Assert.Equal("60000 True []", json.Join("rows", "converged", "warnings"));
    }

    private static string[] LinesOf(string name)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(RealData.Find(name)), CompressionMode.Decompress));
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private string Write(string name, IEnumerable<string> lines) => _folder.Write(name, string.Join('\n', lines));

    private JsonElement Train(string model, string path) =>
        Cli.Run(["train", .. model.Split(' '), path, "--save-model", _folder["model"], "--json"]).Succeeds().Json;

    private JsonElement Score(string model, string training, string test)
    {
        Train(model, training);
        return Cli.Run("predict", _folder["model"], test, "--json").Succeeds().Json;
    }
}
