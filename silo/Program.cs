using Fleet.Hosting;

namespace Fleet.Silo;

internal static class Program
{
    private static Task<int> Main(string[] arguments) => HostFrame.RunAsync(arguments, (builder, settings) =>
    {
        HostFrame.DemandPort(settings.BoundAddress, settings.HttpPort, "Fleet:HttpPort");
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(settings.BoundAddress, settings.HttpPort));
        builder.AddFleetSilo(settings, opensPorts: true);
        var app = builder.Build();
        app.MapHealthAndMetrics();
        return app;
    });
}
