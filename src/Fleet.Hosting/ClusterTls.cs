using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Fleet.Prognostics;
using Fleet.Storage;
using Orleans.Connections.Security;

namespace Fleet.Hosting;

/// <summary>Mutual TLS between Orleans hosts. Their addresses change, so a host is known by its authority and not by a name.</summary>
internal static class ClusterTls
{
    /// <summary>Null where the settings do not ask for it.</summary>
    public static Action<TlsOptions>? Of(TlsSettings settings)
    {
        if (settings is not { ClusterCertificate: { } certificate, ClusterKey: { } key, ClusterAuthority: { } authorityFile })
        {
            return null;
        }

        var own = new CertificateFiles(certificate, key, "Fleet:ClusterCertificate and Fleet:ClusterKey");
        var authorities = ReadAuthorities(authorityFile);
        if (!IsIssuedBy(own.Current.TargetCertificate, authorities))
        {
            throw new FleetException(
                "Fleet:ClusterCertificate has expired, or is not from Fleet:ClusterAuthority. Issue a new one from that authority.");
        }

        return tls =>
        {
            tls.LocalCertificate = own.Current.TargetCertificate;
            tls.LocalServerCertificateSelector = (_, _) => own.Current.TargetCertificate;
            tls.LocalClientCertificateSelector = (_, _, _, _, _) => own.Current.TargetCertificate;
            tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
            tls.RemoteCertificateValidation = (remote, _, _) => IsIssuedBy(remote, authorities);
            tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = ISharedStore.ClusterName;
        };
    }

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(file);
            return authorities;
        }
        catch (Exception error) when (error is CryptographicException or UnauthorizedAccessException)
        {
            throw new FleetException("The setting Fleet:ClusterAuthority must name a PEM file that this user can read.", error);
        }
    }

    private static bool IsIssuedBy(X509Certificate2 certificate, X509Certificate2Collection authorities)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(certificate);
    }
}
