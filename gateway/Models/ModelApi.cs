using Fleet.Contracts;
using Fleet.Gateway.Access;
using Fleet.Gateway.Api;
using Fleet.Gateway.Fleets;
using Fleet.Translation;
using Fleet.V1;
using Grpc.Core;

namespace Fleet.Gateway.Models;

internal sealed class ModelApi(FleetDirectory fleets) : ModelService.ModelServiceBase
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    [Needs(Role.Admin)]
    public override async Task TrainModel(
        TrainModelRequest request, IServerStreamWriter<TrainModelResponse> responseStream, ServerCallContext context)
    {
        var name = Names.Fleet(request.Parent, "parent");
        var cancellation = context.CancellationToken;
        TrainModelResponse? last = null;
        async Task ReportAsync(TrainingStage stage, double progress)
        {
            var next = new TrainModelResponse { Stage = stage, Progress = Math.Round(progress, 2) };
            if (!next.Equals(last))
            {
                await responseStream.WriteAsync(last = next, cancellation);
            }
        }

        var ticket = await fleets.Grain(name).TrainAsync();
        TrainingState state;
        while ((state = await fleets.Grain(name).FollowTrainingAsync(ticket)).Step != TrainingStep.Ended)
        {
            await ReportAsync(state.Step == TrainingStep.Reading ? TrainingStage.Reading : TrainingStage.Learning, state.Progress);
            await Task.Delay(PollInterval, cancellation);
        }

        if (state.Version == 0)
        {
            throw Errors.Of(StatusCode.FailedPrecondition, state.Error);
        }

        var fleet = await fleets.GetAsync(name);
        await fleets.IndexOf(fleet).CatchUpWithModelAsync(share => ReportAsync(TrainingStage.Ranking, share), cancellation);
        await responseStream.WriteAsync(new() { Stage = TrainingStage.Done, Progress = 1, Model = Describe(fleet, state.Version) }, cancellation);
    }

    [Needs(Role.Reader)]
    public override async Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
        return new() { Models = { Enumerable.Reverse(fleet.Models).Select(model => model.ToMessage(fleet)) } };
    }

    [Needs(Role.Admin)]
    public override async Task<Model> PinModel(PinModelRequest request, ServerCallContext context)
    {
        var (fleet, version) = Names.Model(request.Name, "name");
        return Describe(await fleets.Grain(fleet).PinAsync(version), version);
    }

    [Needs(Role.Admin)]
    public override async Task<Model> UnpinModel(UnpinModelRequest request, ServerCallContext context)
    {
        var fleet = await fleets.Grain(Names.Fleet(request.Parent, "parent")).UnpinAsync();
        return Describe(fleet, fleet.Stamp.Model?.Version);
    }

    [Needs(Role.Admin)]
    public override async Task<Model> RollBackModel(RollBackModelRequest request, ServerCallContext context)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
        var earlier = fleet.Models.LastOrDefault(model => model.WasLive && model.Stored.Version < fleet.Stamp.Model?.Version)
            ?? throw Errors.Of(StatusCode.FailedPrecondition, "No earlier model of this fleet has been live. Pin a version, or train.");
        return Describe(await fleets.Grain(fleet.Name).PinAsync(earlier.Stored.Version), earlier.Stored.Version);
    }

    [Needs(Role.Reader)]
    public override async Task<ListLivesResponse> ListLives(ListLivesRequest request, ServerCallContext context)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
        var paging = new Paging($"{request.Parent}/lives", request.PageSize, request.PageToken);
        var after = paging.After(reader => Prognostics.LifeId.Read(reader) with { Component = reader.ReadString() });
        var lives = await fleets.IndexOf(fleet).ListLivesAsync(after, paging.Size + 1);
        var (page, next) = paging.Fill(lives, life => life.ToMessage(fleet.Name), (writer, life) =>
        {
            life.Id.Write(writer);
            writer.WriteString(life.Id.Component);
        });
        return new() { Lives = { page }, NextPageToken = next };
    }

    private static Model Describe(FleetView fleet, int? version) =>
        Array.Find(fleet.Models, model => model.Stored.Version == version)?.ToMessage(fleet)
            ?? throw Errors.Of(StatusCode.FailedPrecondition, "The fleet has no model. Train it first.");
}
