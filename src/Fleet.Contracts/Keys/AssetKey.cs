using System.IO.Hashing;
using System.Text;

namespace Fleet.Contracts;

/// <summary>An asset of a fleet, or of its imported history, by its name as typed.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct AssetKey(string Name, bool Imported)
{
    /// <summary>The same on every host and in every release, since it chooses the shard.</summary>
    public ulong StableHash => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(Name), Imported ? 1 : 0);
}
