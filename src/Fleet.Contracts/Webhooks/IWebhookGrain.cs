namespace Fleet.Contracts;

/// <summary>One webhook of a fleet. It follows the log of the fleet's alerts, and sends each change to its receiver.</summary>
[Alias("webhook")]
internal interface IWebhookGrain : IGrainWithStringKey
{
    /// <summary>It starts with the next change.</summary>
    Task<DeliveryStatus> CreateAsync(Receiver receiver);

    /// <summary>Takes the place of the webhook with its id in a fleet that a restore is about to replace.</summary>
    Task InheritAsync(FleetKey replaced);

    /// <summary>Null where there is no such webhook.</summary>
    Task<DeliveryStatus?> FindAsync();

    /// <summary>Starts to send what is due, and returns at once. The fleet's alerts call it at each tick and change, with the end of their log.</summary>
    Task TickAsync(long logEnd);

    /// <summary>Sends a test message once. Gives why it was not delivered, or null.</summary>
    Task<string?> TestAsync();

    Task DeleteAsync();

    /// <summary>Removes its record, sound or damaged, for a fleet that is gone.</summary>
    Task PurgeAsync();
}

internal static class WebhookGrains
{
    public static IWebhookGrain Webhook(this IGrainFactory grains, FleetKey fleet, string id) =>
        grains.GetGrain<IWebhookGrain>($"{fleet.Name}/{fleet.Incarnation}/{id}");
}

/// <summary>What may be shown of a webhook.</summary>
/// <param name="Origin">The scheme, host and port of its URL.</param>
/// <param name="Body">The form of its messages.</param>
/// <param name="Created">When it was made.</param>
/// <param name="Pending">Messages that have yet to be delivered.</param>
/// <param name="Missed">Changes that the log had lost before they could be sent.</param>
/// <param name="LastDelivered">When the receiver last took a message.</param>
/// <param name="Failure">Null while all goes well.</param>
[GenerateSerializer, Immutable]
internal sealed record DeliveryStatus(
    string Origin, BodyKind Body, DateTimeOffset Created, long Pending, long Missed, DateTimeOffset? LastDelivered, DeliveryFailure? Failure);

/// <summary>Since when a message has been waiting for another try, and why the last one failed.</summary>
[GenerateSerializer, Immutable]
internal sealed record DeliveryFailure(DateTimeOffset Since, string Cause);
