using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Lowdim.Cluster;

namespace Lowdim.Cli.Tests;

public class CertificateTests
{
    private const string Server = "1.3.6.1.5.5.7.3.1";
    private const string Client = "1.3.6.1.5.5.7.3.2";

    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, true, Server, Client)]
    [InlineData(false, true, Client)]
    [InlineData(false, false, Server)]
    public void AWorkerNeedsBothUsagesAndAClientOne(bool servesWorker, bool servesClient, params string[] usages)
    {
        using var root = Make("root", null, X509BasicConstraintsExtension.CreateForCertificateAuthority());
        var allowed = new X509EnhancedKeyUsageExtension([.. usages.Select(id => new Oid(id))], critical: false);
        using var member = Make("member", root, usages is [] ? [] : [allowed]);
        var tls = new MutualTls(member, root);
        Assert.Equal((servesWorker, servesClient), (tls.FindFault(isWorker: true) is null, tls.FindFault(isWorker: false) is null));
    }

    [Fact]
    public void AnIntermediateAuthorityIsNamedAsTheFault()
    {
        using var root = Make("root", null, X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var middle = Make("middle", root, X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var member = Make("member", middle);
        Assert.Contains("did not sign it directly", new MutualTls(member, root).FindFault(isWorker: true));
        Assert.Contains("intermediate", new MutualTls(member, middle).FindFault(isWorker: true));
    }

    private static X509Certificate2 Make(string name, X509Certificate2? issuer, params X509Extension[] extensions)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        Array.ForEach(extensions, request.CertificateExtensions.Add);
        var (from, to) = (Now.AddHours(-1), Now.AddDays(1));
        return issuer is null ? request.CreateSelfSigned(from, to) : request.Create(issuer, from, to, [1]).CopyWithPrivateKey(key);
    }
}
