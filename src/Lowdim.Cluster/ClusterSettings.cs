namespace Lowdim.Cluster;

/// <summary>The options of a cluster that diagnostics point to.</summary>
internal static class ClusterSettings
{
    extension(Setting)
    {
        public static Setting Cluster => new("ClusterOptions.Address");
        public static Setting TlsCertificate => new("ClusterOptions.CertificatePath");
        public static Setting TlsAuthority => new("ClusterOptions.AuthorityPath");
        public static Setting Root => new("WorkerOptions.Root");
        public static Setting Listen => new("WorkerOptions.Listen");
        public static Setting StartWorker => new("Worker.RunAsync");
        public static Setting Work => new("workFolder");
    }
}
