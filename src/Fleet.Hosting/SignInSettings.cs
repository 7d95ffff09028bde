namespace Fleet.Hosting;

/// <summary>Who may call a gateway, apart from the keys that are stored.</summary>
internal sealed record SignInSettings
{
    public const int ShortestAdminKey = 32;

    /// <summary>A secret that signs in as admin of all fleets.</summary>
    public string? AdminKey { get; init; }

    /// <summary>With which the demo calls its own server, as admin. No setting gives it, and it does not turn sign-in on.</summary>
    public string? DemoKey { get; init; }

    /// <summary>The OpenID Connect issuer whose tokens are taken.</summary>
    public Uri? Issuer { get; init; }

    /// <summary>The audience that those tokens must name.</summary>
    public string? Audience { get; init; }

    /// <summary>The claim that holds their roles, with dots for one inside another. Default: <c>roles</c>.</summary>
    public string RolesClaim { get; init; } = "roles";

    /// <summary>Lets a gateway listen beyond loopback with no sign-in. Default: false.</summary>
    public bool ExposeWithoutSignIn { get; init; }

    public bool IsConfigured => AdminKey is not null || Issuer is not null;

    public IEnumerable<string> Problems() =>
        Issuer is null == Audience is null ? [] : ["The settings Fleet:OidcIssuer and Fleet:OidcAudience need each other. Give both."];

    /// <summary>Never the members, since some are secrets.</summary>
    public override string ToString() => nameof(SignInSettings);
}
