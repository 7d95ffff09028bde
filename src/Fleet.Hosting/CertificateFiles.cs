using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Fleet.Prognostics;

namespace Fleet.Hosting;

/// <summary>A certificate and its key in PEM files, which are read again when they change, so a renewal needs no restart.</summary>
internal sealed class CertificateFiles
{
    private const long CheckEveryMilliseconds = 1000;

    private readonly string certificateFile;
    private readonly string keyFile;
    private readonly Lock gate = new();
    private SslStreamCertificateContext current;
    private string loaded = "";
    private long nextCheck;

    /// <exception cref="FleetException">The files do not hold a certificate and its key.</exception>
    public CertificateFiles(string certificateFile, string keyFile, string settings)
    {
        (this.certificateFile, this.keyFile) = (certificateFile, keyFile);
        current = LoadIfChanged() ?? throw new FleetException(
            $"The settings {settings} must name a certificate and its unencrypted key, as PEM files that this user can read.");
    }

    /// <summary>Files that are half renewed, or wrong, leave the last good certificate in use.</summary>
    public SslStreamCertificateContext Current
    {
        get
        {
            lock (gate)
            {
                if (Environment.TickCount64 >= nextCheck)
                {
                    nextCheck = Environment.TickCount64 + CheckEveryMilliseconds;
                    current = LoadIfChanged() ?? current;
                }

                return current;
            }
        }
    }

    private SslStreamCertificateContext? LoadIfChanged()
    {
        try
        {
            var text = File.ReadAllText(certificateFile);
            if (text == loaded)
            {
                return null;
            }

            var chain = new X509Certificate2Collection();
            chain.ImportFromPem(text);
            using var ephemeral = X509Certificate2.CreateFromPem(text, File.ReadAllText(keyFile));

            // Windows does not take a key that exists only in memory.
            var certificate = X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), null);
            var context = SslStreamCertificateContext.Create(certificate, chain, offline: true);
            loaded = text;
            return context;
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
