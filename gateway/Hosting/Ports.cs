using System.Net.Security;
using Fleet.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Fleet.Gateway.Hosting;

/// <summary>A gateway's two ports. A cleartext one cannot negotiate, so each protocol has its own.</summary>
internal static class Ports
{
    private const int MostConnections = 10_000;

    public static void Listen(this WebApplicationBuilder builder, HostSettings settings)
    {
        var certificate = settings.Tls is { Certificate: { } file, Key: { } key }
            ? new CertificateFiles(file, key, "Fleet:TlsCertificate and Fleet:TlsKey")
            : null;
        void Speak(ListenOptions port, HttpProtocols protocols)
        {
            port.Protocols = protocols;
            if (certificate is not null)
            {
                port.UseHttps(new TlsHandshakeCallbackOptions
                {
                    OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = certificate.Current }),
                });
            }
        }

        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;

            // Each message is held to its limit as it is read, and a stream may bring any number of them.
            kestrel.Limits.MaxRequestBodySize = null;

            // So that the calls of a client that has vanished end, and give back what they hold.
            kestrel.Limits.Http2.KeepAlivePingDelay = TimeSpan.FromSeconds(60);
            kestrel.Limits.Http2.KeepAlivePingTimeout = TimeSpan.FromSeconds(60);
            kestrel.Listen(settings.BoundAddress, settings.HttpPort, port => Speak(port, HttpProtocols.Http1));
            kestrel.Listen(settings.BoundAddress, settings.GrpcPort, port => Speak(port, HttpProtocols.Http2));
        });
    }
}
