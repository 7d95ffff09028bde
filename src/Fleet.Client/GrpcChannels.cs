using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Net.Client;

namespace Fleet.V1;

/// <summary>Opens the channel of a <see cref="FleetClient"/>.</summary>
internal static class GrpcChannels
{
    /// <param name="address">The server's gRPC port.</param>
    /// <param name="token">What to sign in with, or null.</param>
    /// <param name="authorities">To trust in place of the system's, or null.</param>
    public static GrpcChannel Open(Uri address, string? token, X509Certificate2Collection? authorities)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = !address.IsLoopback,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            EnableMultipleHttp2Connections = true,

            // So that a server that has hung or vanished ends the call.
            KeepAlivePingDelay = TimeSpan.FromSeconds(30),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        };
        if (authorities is not null)
        {
            handler.SslOptions.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        var transport = address.Scheme == Uri.UriSchemeHttps ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure;
        return GrpcChannel.ForAddress(address, new()
        {
            HttpHandler = handler,
            Credentials = string.IsNullOrWhiteSpace(token) ? transport : ChannelCredentials.Create(transport, Bearer(token.Trim())),

            // Inside a cluster, or behind a proxy that ends TLS, the port is cleartext.
            UnsafeUseInsecureChannelCallCredentials = true,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = null,
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
        });
    }

    private static CallCredentials Bearer(string token) => token.All(letter => letter is > ' ' and <= '~')
        ? CallCredentials.FromInterceptor((_, headers) =>
        {
            headers.Add("authorization", $"Bearer {token}");
            return Task.CompletedTask;
        })
        : throw new ArgumentException("A token holds only visible ASCII characters, and no space.", nameof(token));
}
