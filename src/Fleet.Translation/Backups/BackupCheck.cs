using Fleet.Prognostics.Models;
using Fleet.V1;
using AssetHistory = Fleet.Prognostics.Histories.AssetHistory;
using Kind = Fleet.V1.BackupPart.ContentOneofCase;

namespace Fleet.Translation.Backups;

/// <summary>
/// Checks that the parts of one fleet's backup are in order, whole and fit to be stored. The tool runs it over a whole file
/// before it restores anything, and the server over what it is sent.
/// </summary>
internal sealed class BackupCheck
{
    /// <summary>Of the parts' plain fields, which the tool reads. The bytes among them have formats of their own, which only the server reads.</summary>
    public const int Format = 2;

    /// <summary>That of a fleet with no registration, no meter reading, and no event that release 0.1 would misread. That release reads it.</summary>
    public const int FormatWithoutDetails = 1;

    public const int MostPieces = 1000;
    public const int MostNumbers = 500_000;

    private const int LongestId = 100;
    private const int LargestModelPiece = 1 << 20;

    public BackupCounts Counts { get; init; } = new();

    /// <summary>The kind of the latest part that was no loss.</summary>
    public Kind Reached { get; set; }

    public bool HasEnded => Reached == Kind.End;

    /// <exception cref="InvalidDataException">The part cannot follow those before it.</exception>
    public void Take(BackupPart part)
    {
        var kind = part.ContentCase;
        var isInOrder = kind != Kind.None && !HasEnded && (kind == Kind.Start) == (Reached == Kind.None) && kind >= Reached;
        if ((isInOrder ? FaultOf(part) : "is out of order, or of an unknown kind") is { } fault)
        {
            throw new InvalidDataException($"Part {Counts.Sum.PartCount + 1} of the backup {fault}. Use another backup.");
        }

        Reached = kind == Kind.Loss ? Reached : kind;
        Counts.Add(part);
    }

    private static bool IsName(string name, int shortest) =>
        name.Length >= shortest && name.Length <= DefinitionRules.LongestName;

    private static bool IsLabel(string label) => IsName(label, 0) && label != AssetHistory.Calendar;

    private static string? FaultOf(BackupStart start) =>
        start.Format is < 1 or > Format ? $"has format {start.Format}, and this release reads up to {Format}"
        : start.State.IsEmpty ? "has no state of the fleet, and so is an export"
        : start.Id.Length is 0 or > LongestId || start.Fleet is null ? "does not say what it is a backup of"
        : null;

    private static string? FaultOf(AssetPieces assets) =>
        assets.Pieces.Count > MostPieces || assets.Pieces.Sum(BackupCounts.NumbersIn) > MostNumbers
            ? $"holds more than {MostPieces} assets or {MostNumbers} numbers"
            : assets.Pieces.Select(FaultOf).FirstOrDefault(fault => fault is not null);

    private static string? FaultOf(AssetPiece piece) =>
        !IsName(piece.Asset, 1) || !piece.Columns.All(name => IsName(name, 1))
            || piece.Columns.Distinct().Count() < piece.Columns.Count
            ? "has a name that is empty, too long or repeated"
        : !piece.Series.All(series => IsSound(series, piece.Columns.Count)) ? $"has a malformed reading of '{piece.Asset}'"
        : !piece.Events.Concat(piece.RetractedEvents).All(saved => IsSound(saved, piece.History)) ? $"has a malformed event of '{piece.Asset}'"
        : piece.MeterReadings.Any(saved => piece.History || saved.FindFault() is not null) ? $"has a malformed meter reading of '{piece.Asset}'"
        : !piece.MovedLives.All(life => IsLabel(life.Life) && double.IsFinite(life.First + life.End)) ? $"has a malformed life of '{piece.Asset}'"
        : !piece.DownsampledPeriods.All(IsSound) ? $"has a malformed downsampled period of '{piece.Asset}'"
        : piece.Registration?.ToRegistration().FindFault() is not null ? $"has malformed attributes of '{piece.Asset}'"
        : null;

    private static bool IsSound(Series series, int width) =>
        IsLabel(series.Life)
        && series.Values.Count == (long)series.Times.Count * width
        && series.Times.All(double.IsFinite)
        && !series.Values.Any(double.IsInfinity);

    private static bool IsSound(Event saved, bool history) =>
        IsLabel(saved.Life)
        && (saved.Date is not null || (saved.HasTime && double.IsFinite(saved.Time)))
        && saved.Kind != EventKind.Ignored
        && saved.FindFault(history) is null;

    private static bool IsSound(DownsampledPeriod period) =>
        IsLabel(period.Life) && period.First <= period.Last && period.Step > 0 && double.IsFinite((2 * period.First) + period.Last + period.Step);

    private static bool IsSound(UsagePiece usage) =>
        IsName(usage.Asset, 1) && IsName(usage.Life, 0) && usage.Rate >= 0
            && double.IsFinite(usage.Rate + usage.Counter + usage.CounterSeconds);

    private string? FaultOf(BackupPart part) => part.ContentCase switch
    {
        Kind.Start => FaultOf(part.Start),
        Kind.Model => part.Model.Content.Length > LargestModelPiece ? "has too large a piece of a model" : null,
        Kind.Assets => FaultOf(part.Assets),
        Kind.Usage => part.Usage.Pieces.Count <= MostPieces && part.Usage.Pieces.All(IsSound) ? null : "has a malformed usage",
        Kind.End => part.End.Equals(Counts.Sum) ? null : "counts other contents than came before it",
        _ => null,
    };
}
