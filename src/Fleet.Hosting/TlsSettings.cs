namespace Fleet.Hosting;

/// <summary>Paths of PEM files. With none, nothing is encrypted.</summary>
internal sealed record TlsSettings
{
    /// <summary>What a gateway shows its callers on both ports, followed by its chain.</summary>
    public string? Certificate { get; init; }

    public string? Key { get; init; }

    /// <summary>What a host shows the other hosts of its cluster.</summary>
    public string? ClusterCertificate { get; init; }

    public string? ClusterKey { get; init; }

    /// <summary>Whoever has a certificate from this authority counts as a host of the cluster.</summary>
    public string? ClusterAuthority { get; init; }

    public IEnumerable<string> Problems()
    {
        if (Certificate is null != Key is null)
        {
            yield return "The settings Fleet:TlsCertificate and Fleet:TlsKey need each other. Give both.";
        }

        if (ClusterCertificate is null != ClusterKey is null || ClusterKey is null != ClusterAuthority is null)
        {
            yield return "The settings Fleet:ClusterCertificate, Fleet:ClusterKey and Fleet:ClusterAuthority need each other. "
                + "Give all three.";
        }
    }
}
