using System.Globalization;
using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Server.Benchmarks;

/// <summary>
/// Answers the shards in place of the assets' grains, so that an index of a million rows is filled in seconds. An asset's name is its number. Each has
/// three attributes and 30 readings, and one in a hundred has failed.
/// </summary>
internal sealed class SimulatedAssets : IOutgoingGrainCallFilter
{
    private const string Prefix = "asset-";

    private static readonly RulSketch Remaining = RulSketch.Of(RemainingLife.Of(RulDistribution.FromCumulative([0, 500, 2000], [0, 0.01, 1]), null, new()));

    private static readonly Registration[] Registrations =
    [
        .. Enumerable.Range(0, 600).Select(kind => new Registration(new Dictionary<string, string>
        {
            ["maker"] = FormattableString.Invariant($"maker-{kind % 3}"),
            ["site"] = FormattableString.Invariant($"site-{kind / 3 % 50}"),
            ["rating"] = FormattableString.Invariant($"{100 * (1 + (kind / 150))}"),
        })),
    ];

    public static AssetKey KeyOf(int number) => new(FormattableString.Invariant($"{Prefix}{number}"), Imported: false);

    public Task Invoke(IOutgoingGrainCallContext context)
    {
        if (context.InterfaceMethod.DeclaringType != typeof(IAssetGrain))
        {
            return context.Invoke();
        }

        context.Result = context.Request.GetArgument(0) is FleetStamp stamp
            ? RowOf(FleetKey.ParseAsset(context.TargetId.Key.ToString()).Asset, stamp)
            : new WriteResult(0, [], []);
        return Task.CompletedTask;
    }

    private static AssetRow RowOf(AssetKey asset, FleetStamp stamp)
    {
        var number = int.Parse(asset.Name.AsSpan(Prefix.Length), CultureInfo.InvariantCulture);
        var (share, hasFailed) = (number * 0.618_033_988_75 % 1, number % 100 == 0);
        var age = 200 + (1800 * (hasFailed ? Math.Sqrt(share) : share));
        var readings = new ReadingSpan(new(age / 30), new(age), 30);
        var outlook = new Outlook(stamp.Generation, stamp.Model?.Version ?? 0, "", age, 0, PrognosisStatus.Ok, "", Remaining with { Safe = 100 + share });
        EndedLife[] lives = hasFailed ? [new("", 1, 0, age, true) { Readings = readings }] : [];
        return new(asset, 30, 1 + (long)(asset.StableHash >> 1), lives, hasFailed ? null : outlook)
        {
            Readings = hasFailed ? null : readings,
            Registration = Registrations[number / 7 % Registrations.Length],
        };
    }
}
