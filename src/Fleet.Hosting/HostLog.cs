using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Fleet.Hosting;

/// <summary>What a host logs unless it is told otherwise, and in which form.</summary>
internal static class HostLog
{
    public static IReadOnlyDictionary<string, string?> Levels { get; } = new Dictionary<string, string?>
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Fleet"] = "Information",

        // These would repeat, with a stack trace, what the caller or the operator is told in a sentence.
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "Critical",
        ["Logging:LogLevel:Grpc"] = "Critical",
        ["Logging:LogLevel:Orleans"] = "Error",
        ["Logging:LogLevel:Polly"] = "Critical",

        // These would log each message that misses a dead silo or a store that is down. Fleet says either once.
        ["Logging:LogLevel:Orleans.Messaging"] = "Critical",
        ["Logging:LogLevel:Orleans.Runtime.GrainDirectory.ClientDirectory"] = "Critical",
        ["Logging:LogLevel:Orleans.Grain"] = "Critical",
        ["Logging:LogLevel:Orleans.Runtime.ReminderService"] = "Critical",
        ["Logging:LogLevel:Orleans.AzureUtils"] = "Critical",
        ["Logging:LogLevel:Orleans.Clustering.AzureStorage"] = "Critical",
        ["Logging:LogLevel:Orleans.Reminders.AzureStorage"] = "Critical",
    };

    public static void AddConsole(this ILoggingBuilder logging, HostSettings settings)
    {
        static void InUtc(ConsoleFormatterOptions format, string pattern) => (format.UseUtcTimestamp, format.TimestampFormat) = (true, pattern);
        _ = settings.LogFormat == LogFormat.Json
            ? logging.AddJsonConsole(format => InUtc(format, "yyyy-MM-ddTHH:mm:ss.fffZ"))
            : logging.AddSimpleConsole(format =>
            {
                format.SingleLine = true;
                InUtc(format, "yyyy-MM-ddTHH:mm:ssZ ");
            });
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
    }
}
