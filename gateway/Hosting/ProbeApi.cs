using Fleet.Contracts.Hosting;
using Fleet.Gateway.Access;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Fleet.Gateway.Hosting;

internal sealed class ProbeApi(IGrainFactory grains) : ProbeService.ProbeServiceBase
{
    [Needs(Role.Reader, Reach.AnyFleet)]
    public override async Task<Empty> Ping(PingRequest request, ServerCallContext context)
    {
        await grains.GetGrain<IProbeGrain>(0).PingAsync();
        return new();
    }
}
