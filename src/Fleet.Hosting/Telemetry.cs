using System.Diagnostics;
using Fleet.Contracts.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Fleet.Hosting;

/// <summary>Metrics for Prometheus, and with <c>OTEL_EXPORTER_OTLP_ENDPOINT</c> metrics, traces and logs for a collector.</summary>
internal static class Telemetry
{
    public static bool HasCollector(this IConfiguration configuration) =>
        !string.IsNullOrWhiteSpace(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]);

    public static void AddTelemetry(this WebApplicationBuilder builder)
    {
        var telemetry = builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(builder.Configuration["OTEL_SERVICE_NAME"] ?? "fleet"))
            .WithMetrics(metrics => metrics.AddMeter(Instruments.Name, "System.Runtime").AddPrometheusExporter());
        if (builder.Configuration.HasCollector())
        {
            telemetry.WithLogging(_ => { }, logs => logs.IncludeFormattedMessage = true)
                .WithTracing(traces => traces
                    .AddSource(Instruments.Name, "Microsoft.Orleans.Application")
                    .SetSampler(new CallsAndTrainings(builder.Configuration.GetValue("OTEL_TRACES_SAMPLER_ARG", 0.01)))
                    .AddAspNetCoreInstrumentation(calls => calls.Filter = call =>
                        !call.Request.Path.StartsWithSegments("/health") && call.Request.Path != "/metrics"))
                .UseOtlpExporter();
        }
    }

    /// <summary>Traces every training, and a share of the calls that bring no choice of their own. Never the hosts' upkeep.</summary>
    private sealed class CallsAndTrainings(double share) : Sampler
    {
        private readonly TraceIdRatioBasedSampler calls = new(Math.Clamp(share, 0, 1));

        public override SamplingResult ShouldSample(in SamplingParameters parameters) => parameters switch
        {
            { Name: "training" } => new(true),
            { ParentContext: var parent } when parent != default => new(parent.TraceFlags.HasFlag(ActivityTraceFlags.Recorded)),
            { Name: "Microsoft.AspNetCore.Hosting.HttpRequestIn" } => calls.ShouldSample(parameters),
            _ => new(false),
        };
    }
}
