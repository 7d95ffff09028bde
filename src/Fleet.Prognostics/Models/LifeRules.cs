using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Models;

/// <summary>What a whole fleet's records have shown of how to read each asset's. A model keeps them, so that an asset is read as its library was.</summary>
/// <param name="AfterFailure">Never from the data.</param>
internal sealed record LifeRules(AfterFailure AfterFailure)
{
    public static LifeRules Plain { get; } = new(AfterFailure.Out);

    /// <summary>A failure within this time after another, with no installation between them, is another order for the same breakdown.</summary>
    public double SameBreakdown { get; init; }

    /// <summary>Whether meters date the lives. <see cref="SameBreakdown"/> is then in seconds, and not in usage.</summary>
    public bool HasMeters { get; init; }

    /// <summary>Whether the log writes each repair as an installation.</summary>
    public bool InstallationsAreRepairs { get; init; }

    /// <summary>Whether a part that may have been renewed before the records begin is of unknown age.</summary>
    public bool HasUnknownAges { get; init; }

    /// <summary>Where the records begin after some installation, their first date.</summary>
    public ClockTime? RecordsBegin { get; init; }

    public static LifeRules Read(RecordReader reader) => reader.EndFields(new LifeRules(reader.ReadEnum<AfterFailure>())
    {
        SameBreakdown = reader.ReadDouble(),
        HasMeters = reader.ReadBool(),
        InstallationsAreRepairs = reader.ReadBool(),
        HasUnknownAges = reader.ReadBool(),
        RecordsBegin = reader.ReadOptionalDouble() is { } first ? new(first) : null,
    });

    /// <summary>Whether one life follows the other on the same clock of the same asset and component.</summary>
    public static bool AreOfOneClock(LifeRecord first, LifeRecord second) =>
        (first.Id.Asset, first.Id.Imported, first.Id.Component, first.Id.Label) == (second.Id.Asset, second.Id.Imported, second.Id.Component, second.Id.Label);

    /// <summary>Whether a life was installed in the very breakdown that ended the one before.</summary>
    public bool IsInstalledAtFailure(LifeRecord before, LifeRecord life) =>
        before.Failed && life.Began != LifeStart.AfterFailure && AreOfOneClock(before, life)
        && life.OnCalendar().Start.Value - before.OnCalendar().LastTime.Value <= SameBreakdown;

    /// <summary>Whether it is only the time between two orders for one breakdown.</summary>
    public bool IsWithinBreakdown(LifeRecord life) =>
        life is { Began: LifeStart.AfterFailure, End: not null } && (life.Failed || life.IsTentative) && life.Dates is not null == HasMeters
        && life.OnCalendar() is var dated && dated.LastTime.Value - dated.SpellStart.Value <= SameBreakdown;

    /// <summary>The lives that there are under these rules. One that goes on from a repair counts its age from its part's installation.</summary>
    /// <param name="lives">Those of each clock together, in order of time.</param>
    public IEnumerable<LifeRecord> Apply(IEnumerable<LifeRecord> lives)
    {
        LifeRecord? before = null;
        foreach (var life in lives.Where(life => !(life.IsTentative && AfterFailure == AfterFailure.Out) && !IsWithinBreakdown(life)))
        {
            var isRepaired = AfterFailure == AfterFailure.Repaired && before is not null && AreOfOneClock(before, life)
                && (life.Began == LifeStart.AfterFailure || (InstallationsAreRepairs && IsInstalledAtFailure(before, life)));
            yield return before = isRepaired ? life with { Start = before!.Start, RepairedAt = life.Start } : life;
        }
    }

    /// <summary>Whether its start is only that of its asset, or of the records, and need not be that of its part.</summary>
    public bool MayHaveBeenRenewed(LifeRecord life) => AfterFailure == AfterFailure.Renewed && life.End?.Entry is null
        && (life.Began is LifeStart.WithAsset or LifeStart.Assumed || life is { Began: LifeStart.Installation, Id: { Number: 1, Component: "", Label: "" } });

    public void Write(RecordWriter writer)
    {
        writer.WriteEnum(AfterFailure);
        writer.WriteDouble(SameBreakdown);
        Array.ForEach([HasMeters, InstallationsAreRepairs, HasUnknownAges], writer.WriteBool);
        writer.WriteOptionalDouble(RecordsBegin?.Value);
        writer.EndFields();
    }
}
