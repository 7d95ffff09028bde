using System.Globalization;

namespace Fleet.Contracts;

/// <summary>One fleet, told from an earlier one of the same name, so that nothing of a deleted fleet reaches its successor.</summary>
[GenerateSerializer, Immutable]
internal sealed record FleetKey(string Name, string Incarnation)
{
    public static (FleetKey Fleet, int Shard) ParseShard(string grainKey)
    {
        var parts = grainKey.Split('/');
        return (new(parts[0], parts[1]), int.Parse(parts[2], CultureInfo.InvariantCulture));
    }

    public static (FleetKey Fleet, AssetKey Asset) ParseAsset(string grainKey)
    {
        var parts = grainKey.Split('/', 4);
        return (new(parts[0], parts[1]), new(parts[3], parts[2] == "history"));
    }

    public string GrainKey(int shard) => string.Create(CultureInfo.InvariantCulture, $"{Name}/{Incarnation}/{shard}");

    public string GrainKey(AssetKey asset) => $"{Name}/{Incarnation}/{(asset.Imported ? "history" : "assets")}/{asset.Name}";
}
