using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Lowdim.Cluster;

/// <summary>
/// Mutual TLS in which membership means a certificate from one authority. Names are not compared, since workers are known by
/// their addresses, and the system's own authorities are not trusted.
/// </summary>
internal sealed class MutualTls(X509Certificate2 own, X509Certificate2 authority)
{
    private const string ServerAuth = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuth = "1.3.6.1.5.5.7.3.2";

    /// <summary>The settings that the options ask for, or null if they name no certificates.</summary>
    public static MutualTls? Load(ClusterOptions options)
    {
        if (options is { CertificatePath: null, AuthorityPath: null })
        {
            return null;
        }

        if (options is not { CertificatePath: { } certificate, AuthorityPath: { } issuer })
        {
            throw new LowdimException($"Mutual TLS needs both {Setting.TlsCertificate} and {Setting.TlsAuthority}.");
        }

        string? password = Environment.GetEnvironmentVariable("LOWDIM_CERTIFICATE_PASSWORD");
        var own = Load(certificate, "PKCS #12 with a key, under the password in LOWDIM_CERTIFICATE_PASSWORD", path =>
            X509CertificateLoader.LoadPkcs12FromFile(path, password) is { HasPrivateKey: true } loaded
                ? loaded
                : throw new CryptographicException());
        return new(own, Load(issuer, "a certificate", X509CertificateLoader.LoadCertificateFromFile));
    }

    /// <summary>Why members with the same authority would refuse this one, if they would. A failed handshake does not say.</summary>
    public string? FindFault(bool isWorker)
    {
        bool Lacks(string usage) => own.Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .Any(extension => extension.EnhancedKeyUsages.Cast<Oid>().All(oid => oid.Value != usage));

        return authority.Subject != authority.Issuer ? "The TLS authority is an intermediate one, and it must be a root."
            : !IsMember(own) ? "The TLS certificate is out of date, or the authority did not sign it directly."
            : isWorker && (Lacks(ServerAuth) || Lacks(ClientAuth)) ? "A worker's TLS certificate must allow both serverAuth and clientAuth."
            : Lacks(ClientAuth) ? "A client's TLS certificate must allow clientAuth."
            : null;
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = own;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "lowdim";
        options.RemoteCertificateValidation = (certificate, _, _) => IsMember(certificate);
    }

    private static X509Certificate2 Load(string path, string expected, Func<string, X509Certificate2> load)
    {
        try
        {
            string real = RealPath.ForOpening(path);
            return File.Exists(real) ? load(real) : throw Place.Of(path).Error($"there is no such file.");
        }
        catch (CryptographicException error)
        {
            throw new LowdimException($"{path} cannot be read as {expected}.", error);
        }
    }

    private bool IsMember(X509Certificate2? certificate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return certificate is not null && chain.Build(certificate);
    }
}
