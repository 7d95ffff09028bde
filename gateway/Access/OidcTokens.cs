using System.Text.Json;
using Fleet.Gateway.Api;
using Fleet.Hosting;
using Grpc.Core;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Fleet.Gateway.Access;

/// <summary>Checks the JWTs of one issuer. A role is <c>fleet.reader</c> for all fleets, or <c>fleet.reader.NAME</c> for one.</summary>
internal sealed partial class OidcTokens : IDisposable
{
    private readonly JsonWebTokenHandler handler = new();
    private readonly HttpClient http;
    private readonly ConfigurationManager<OpenIdConnectConfiguration> issuer;
    private readonly TokenValidationParameters rules;
    private readonly string rolesClaim;
    private readonly ILogger logger;
    private long nextWarning;

    public OidcTokens(Uri address, SignInSettings settings, ILogger<OidcTokens> logger)
    {
        (rolesClaim, this.logger) = (settings.RolesClaim, logger);
        http = new(new SocketsHttpHandler { UseProxy = !address.IsLoopback, PooledConnectionLifetime = TimeSpan.FromMinutes(5) })
        {
            Timeout = TimeSpan.FromSeconds(10),
        };
        issuer = new(
            $"{address.AbsoluteUri.TrimEnd('/')}/.well-known/openid-configuration",
            new OpenIdConnectConfigurationRetriever(),
            new HttpDocumentRetriever(http) { RequireHttps = address.Scheme == "https" })
        {
            AutomaticRefreshInterval = TimeSpan.FromHours(1),
            RefreshInterval = TimeSpan.FromSeconds(30),
            UseLastKnownGoodConfiguration = false,
        };
        rules = new()
        {
            ConfigurationManager = issuer,
            ValidAudience = settings.Audience,
            ValidAlgorithms = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"],
            ClockSkew = TimeSpan.FromSeconds(30),
        };
    }

    public async Task<Caller> CheckAsync(string token)
    {
        await DemandIssuerAsync();
        var result = await handler.ValidateTokenAsync(token, rules);
        if (result is { IsValid: true, SecurityToken: JsonWebToken valid })
        {
            using var claims = JsonDocument.Parse(Base64UrlEncoder.DecodeBytes(valid.EncodedPayload));
            return new($"oidc/{valid.Subject}", [.. RolesIn(claims.RootElement).SelectMany(GrantOf)]);
        }

        throw result.Exception switch
        {
            SecurityTokenExpiredException => SignIn.Refuse("The token has expired. Get a new one from the issuer."),
            SecurityTokenInvalidAudienceException => SignIn.Refuse("The token is for another audience. Ask for one for Fleet."),
            _ => SignIn.WrongToken(),
        };
    }

    public void Dispose() => http.Dispose();

    private static Grant[] GrantOf(string role) => role.Split('.', 3) is ["fleet", var name and ("reader" or "writer" or "admin"), .. var fleet]
        ? [new(Enum.Parse<Role>(name, ignoreCase: true), fleet.SingleOrDefault())]
        : [];

    [LoggerMessage(LogLevel.Warning, "The keys of Fleet:OidcIssuer cannot be fetched, so its tokens are refused: {Cause}")]
    private static partial void LogNoIssuer(ILogger logger, string cause);

    /// <summary>A claim's own name may have dots, as a URL has, so that is tried before a path.</summary>
    private IEnumerable<string> RolesIn(JsonElement claims)
    {
        var claim = claims.TryGetProperty(rolesClaim, out var whole)
            ? whole
            : rolesClaim.Split('.').Aggregate(claims, (outer, name) =>
                outer.ValueKind == JsonValueKind.Object && outer.TryGetProperty(name, out var inner) ? inner : default);
        return claim.ValueKind switch
        {
            JsonValueKind.Array => claim.EnumerateArray().Select(role => role.ToString()),
            JsonValueKind.String => claim.ToString().Split(' '),
            _ => [],
        };
    }

    private async Task DemandIssuerAsync()
    {
        try
        {
            await issuer.GetConfigurationAsync(CancellationToken.None);
        }
        catch (InvalidOperationException error)
        {
            if (Environment.TickCount64 >= Volatile.Read(ref nextWarning))
            {
                Volatile.Write(ref nextWarning, Environment.TickCount64 + TimeSpan.MillisecondsPerMinute);
                LogNoIssuer(logger, error.GetBaseException().Message.Split('\n')[0]);
            }

            throw Errors.RetryLater(StatusCode.Unavailable, "The server cannot reach the issuer of its tokens. Send the call again.");
        }
    }
}
