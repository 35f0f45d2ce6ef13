using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Lowdim.Cli.Tests;

/// <summary>Real workers and a real Redis. They run after the other tests of the command, which would starve them.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(ClusterTests))]
public class ClusterTests
{
    [Fact]
    public void ResultsSurviveDeadWorkersAndARestartedClient()
    {
        using var cluster = new LocalCluster();
        var root = cluster.Root;
        var workers = Enumerable.Range(0, 3).Select(_ => cluster.StartWorker()).ToList();
        workers.ForEach(worker => worker.WaitFor("Ready"));
        string[] project = SlowProjection(root);
        Cli.Run([.. project, "-o", root["alone.npy"]]).Succeeds();

        // One worker dies in the middle of a shard, and another joins.
        var client = cluster.Lowdim([.. project, "--cluster-shards", "6", "-o", root["together.npy"]]);
        Watched.WaitUntil(() => workers.Exists(worker => worker.Count("Started") > 0), () => client.Text);
        var victim = workers.First(worker => worker.Count("Started") > 0);
        victim.Kill();
        Assert.Equal(1, victim.Count("Started") - victim.Count("Finished"));
        var late = cluster.StartWorker();
        Assert.Contains("is run again", client.Ends());
        Assert.Equal(File.ReadAllBytes(root["alone.npy"]), File.ReadAllBytes(root["together.npy"]));
        Assert.False(Directory.Exists(root["together.npy.work"]));

        // The client dies after a shard, and is started again.
        workers[workers.IndexOf(victim)] = late.WaitFor("Ready");
        int finished = workers.Sum(worker => worker.Count("Finished"));
        string[] again = [.. project, "--cluster-shards", "9", "-o", root["again.npy"]];
        client = cluster.Lowdim(again);
        Watched.WaitUntil(() => workers.Sum(worker => worker.Count("Finished")) > finished, () => client.Text);
        client.Kill();
        Assert.False(File.Exists(root["again.npy"]));
        Assert.Contains("already done", cluster.Lowdim(again).Ends());
        Assert.Equal(File.ReadAllBytes(root["alone.npy"]), File.ReadAllBytes(root["again.npy"]));

        AssertFitsAgree(cluster, workers);
        AssertCodesAgree(cluster, workers);
        AssertTextAgrees(cluster);
        AssertCategoriesAgree(cluster);
        AssertBadInputIsNamed(cluster);
        Assert.NotEqual(0, late.Count("Finished"));
        Assert.All(workers, worker => Assert.DoesNotContain(LocalCluster.Password, worker.Text));
    }

    [Fact]
    public void TheClientStopsWhenRedisOrAllWorkersAreGone()
    {
        using LocalCluster first = new(), second = new();
        var workers = new[] { first.StartWorker(), second.StartWorker() };
        Array.ForEach(workers, worker => worker.WaitFor("Ready"));
        var clients = new[] { first, second }
            .Select(cluster => cluster.Lowdim([.. SlowProjection(cluster.Root), "--cluster-shards", "40", "-o", cluster.Root["out.npy"]]))
                .ToArray();
        workers[0].WaitFor("Started").Kill();
        workers[1].WaitFor("Started");
        second.Redis.Kill();
        Assert.Contains("Redis at", second.Lowdim([.. SlowProjection(second.Root, write: false), "-o", second.Root["b.npy"]]).Ends(2));
        workers[1].Kill();
        Assert.Contains("No worker has answered for 30 s", clients[0].Ends(2));
        Assert.Contains($"Redis at {second.Address} does not answer", clients[1].Ends(2));
        Assert.False(File.Exists(first.Root["out.npy"]));
    }

    [Fact]
    public void AWorkerThatIsForgottenOrDeclaredDeadJoinsAgain()
    {
        using var cluster = new LocalCluster();
        var (root, worker) = (cluster.Root, cluster.StartWorker().WaitFor("Ready"));
        string[] project = SlowProjection(root);
        Cli.Run([.. project, "-o", root["alone.npy"]]).Succeeds();

        var client = cluster.Lowdim([.. project, "--cluster-shards", "12", "-o", root["together.npy"]]);
        worker.WaitFor("Started");
        cluster.RestartRedis();
        worker.WaitFor("no longer lists this worker").WaitFor("Ready", times: 2);
        client.Ends();
        Assert.Equal(File.ReadAllBytes(root["alone.npy"]), File.ReadAllBytes(root["together.npy"]));

        // Other workers would take a minute to vote it dead, which is status 6.
        cluster.EditList((redis, key) =>
        {
            var entry = redis.HashGetAll(key).Single(entry => entry.Value.ToString().Contains("\"Status\":3"));
            redis.HashSet(key, entry.Name, entry.Value.ToString().Replace("\"Status\":3", "\"Status\":6"));
            redis.HashIncrement(key, "Version");
        });
        worker.WaitFor("declared this worker dead").WaitFor("Ready", times: 3);
        cluster.Lowdim("project", root["wide.npy"], "-k", "4", "-o", root["again.npy"]).Ends();

        cluster.EditList((redis, key) => redis.HashDecrement(key, "Version"));
        worker.WaitFor("an older list").WaitFor("Ready", times: 4);

        // Two workers on one port would declare each other dead without end.
        string port = worker.Text.Split("Ready on 127.0.0.1:")[1].Split(' ')[0];
        Assert.Contains($"The ports {port} and", cluster.StartWorker("--port", port).Ends(2));
    }

    [Fact]
    public void OnlyClientsWithACertificateOfTheAuthorityAreServed()
    {
        using var cluster = new LocalCluster();
        var root = cluster.Root;
        var (member, stranger) = (Credentials(root, "ours"), Credentials(root, "theirs"));
        var workers = new[] { cluster.StartWorker(member), cluster.StartWorker(member) };
        Array.ForEach(workers, worker => worker.WaitFor("Ready"));
        string[] project = ["project", root.Save("in.npy", Samples.Dense<float>(20, 30)), "-k", "4", "-o"];

        // The stranger trusts the workers, so it is they who must refuse.
        Watched[] refused = [cluster.Lowdim([.. project, root["a.npy"]]),
            cluster.Lowdim([.. project, root["b.npy"], .. stranger[..2], .. member[2..]])];
        Assert.All(refused, client => Assert.Contains("--tls-certificate", client.Ends(2)));
        Assert.Contains("did not sign it", refused[1].Text);
        Assert.All(workers, worker => Assert.Equal(0, worker.Count("Started")));
        cluster.Lowdim([.. project, root["c.npy"], .. member]).Ends();
    }

    // Each shard makes a large map anew, which takes it a good part of a second.
    private static string[] SlowProjection(TempFolder root, bool write = true) =>
        ["project", write ? root.Save("wide.npy", Samples.Dense<float>(40, 100_000)) : root["wide.npy"],
            "--kind", "gaussian", "-k", "2000"];

    private static void AssertCodesAgree(LocalCluster cluster, List<Watched> workers)
    {
        var (root, values) = (cluster.Root, Samples.Dense<float>(2000, 64));
        string rows = root.Save("steep.npy", Samples.Of<float>(2000, 64, (i, j) => 1 + (values[i, j] / (1 + j))));
        string[] compress = ["compress", rows, "--bits", "2", "-o"];
        Assert.NotEqual(0, Cli.Run([.. compress, root["alone.lowdim"], "--json"]).Succeeds().Json.Number("fitted_axes"));
        cluster.Lowdim([.. compress, root["together.lowdim"]]).Ends();
        Assert.Equal(File.ReadAllBytes(root["alone.lowdim"]), File.ReadAllBytes(root["together.lowdim"]));
        Assert.NotEqual(0, workers.Sum(worker => worker.Count("of Encode")));
    }

    private static void AssertFitsAgree(LocalCluster cluster, List<Watched> workers)
    {
        var (root, values) = (cluster.Root, Samples.Dense<double>(300, 6));
        string Cell(int row, int column) =>
            row % 37 == column ? "" : FormattableString.Invariant($"{1000 + (values[row, column] * (column + 1))}");
        string table = root.Write("t.csv", "id,a,b,c,d,e,f,label\n" + string.Concat(Enumerable.Range(0, 300).Select(row =>
            $"r{row},{string.Join(',', Enumerable.Range(0, 6).Select(column => Cell(row, column)))},"
            + $"{(values[row, 0] * values[row, 1] > 0 ? "x" : "y")}\n")));
        string[] input = [table, "--missing", "mean", "--scale", "standard", "--dtype", "float64"];
        foreach (string[] command in new string[][] { ["pca", .. input, "-k", "3"], ["features", .. input, "-k", "16"] })
        {
            Cli.Run([.. command, "-o", root["alone.csv"]]).Succeeds();
            Assert.Contains("missing values", cluster.Lowdim([.. command, "-o", root["together.csv"]]).Ends());
            Samples.AssertClose(Files.Load(root["alone.csv"]), Files.Load(root["together.csv"]), 1e-10);
            Assert.Equal(TextCells(root["alone.csv"]), TextCells(root["together.csv"]));
        }

        string[] ridge = ["train", "ridge", .. input, "-k", "40", "--task", "classify", "--save-model"];
        Cli.Run([.. ridge, root["alone.lowdim"]]).Succeeds();
        cluster.Lowdim([.. ridge, root["together.lowdim"]]).Ends();
        DenseMatrix<double> Scores(string model) => new(300, 2, Predict(root[model], table));
        Samples.AssertClose(Scores("alone.lowdim"), Scores("together.lowdim"), 1e-8);
        Assert.All(["Moments", "Products", "Labels", "Pick", "Equations"], pass =>
            Assert.NotEqual(0, workers.Sum(worker => worker.Count($"of {pass}"))));
    }

    private static double[] Predict(string path, string table)
    {
        var model = TrainedModel.Load(path);
        using var file = Formats.DataFile.Open(table, new Formats.ReadOptions().Like(model.Preparation));
        return [.. model.Predictor.Predict<double>(model.Preparation.Apply(file)).SelectMany(block => block.Values.Values.ToArray())];
    }

    private static void AssertTextAgrees(LocalCluster cluster)
    {
        var (root, random) = (cluster.Root, new Random(1));
        string[] words = ["the", "quick", "brown", "fox", "jumps", "over", "a", "lazy", "dog", "and", "runs", "home"];
        string text = root.Write(
            "d.txt", string.Join('\n', Enumerable.Range(0, 50).Select(_ => string.Join(' ', random.GetItems(words, 9)))));
        string[] project = ["project", text, "--format", "lines", "--ngrams", "2", "-k", "16"];
        Cli.Run([.. project, "-o", root["alone.npy"]]).Succeeds();
        cluster.Lowdim([.. project, "-o", root["together.npy"], "--save-model", root["text.lowdim"]]).Ends();
        cluster.Lowdim("apply", root["text.lowdim"], text, "--format", "lines", "-o", root["again.npy"]).Ends();
        Assert.All(["together.npy", "again.npy"], name =>
            Assert.Equal(File.ReadAllBytes(root["alone.npy"]), File.ReadAllBytes(root[name])));
    }

    // No shard holds all the values.
    private static void AssertCategoriesAgree(LocalCluster cluster)
    {
        var root = cluster.Root;
        string table = root.Write("c.csv", "a,kind\n" + string.Concat(Enumerable.Range(0, 90).Select(row => $"{row % 7},k{row / 10}\n")));
        string[] project = ["project", table, "--categories", "kind", "-k", "4"];
        Cli.Run([.. project, "-o", root["alone.npy"], "--save-model", root["kinds.lowdim"]]).Succeeds();
        cluster.Lowdim([.. project, "--cluster-shards", "3", "-o", root["together.npy"]]).Ends();
        cluster.Lowdim("apply", root["kinds.lowdim"], table, "--cluster-shards", "3", "-o", root["again.npy"]).Ends();
        Assert.All(["together.npy", "again.npy"], name =>
            Assert.Equal(File.ReadAllBytes(root["alone.npy"]), File.ReadAllBytes(root[name])));
    }

    private static void AssertBadInputIsNamed(LocalCluster cluster)
    {
        using var outside = new TempFolder();
        var (root, rows) = (cluster.Root, Samples.Dense<float>(20, 5));
        File.CreateSymbolicLink(root["link.npy"], outside.Save("in.npy", rows));
        string Refusal(string input, string output) => cluster.Lowdim("project", input, "-k", "2", "-o", output).Ends(2);
        Assert.Contains("not below the worker's --root", Refusal(root["link.npy"], root["out.npy"]));
        rows[17, 3] = float.NaN;
        Assert.Contains("row 18, column 4", Refusal(root.Save("holed.npy", rows), root["out.npy"]));
        Assert.Contains("not below the worker's --root", Refusal(root["holed.npy"], outside["out.npy"]));
    }

    private static IEnumerable<string> TextCells(string path) =>
        File.ReadLines(path).Select(line => line.Split(',')[0] + line.Split(',')[^1]);

    private static string[] Credentials(TempFolder folder, string name)
    {
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, to) = (DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddDays(1));
        var request = new CertificateRequest($"CN={name} authority", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = request.CreateSelfSigned(from, to);
        using var signed = new CertificateRequest($"CN={name} member", key, HashAlgorithmName.SHA256).Create(authority, from, to, [1]);
        using var member = signed.CopyWithPrivateKey(key);
        return
        [
            "--tls-certificate", folder.Write($"{name}.pfx", member.Export(X509ContentType.Pkcs12)),
            "--tls-authority", folder.Write($"{name}.pem", authority.ExportCertificatePem()),
        ];
    }
}
