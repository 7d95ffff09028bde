namespace Fleet.Prognostics;

/// <summary>What a tracker says of its asset.</summary>
public sealed class Prognosis
{
    internal Prognosis(PrognosisStatus status, string reason, double age, RemainingLife? remaining, Evidence evidence) =>
        (Status, Reason, Age, Remaining, Evidence) = (status, reason, age, remaining, evidence);

    /// <summary>How far to trust it.</summary>
    public PrognosisStatus Status { get; }

    /// <summary>The cause of the status in plain words. Empty where there is nothing to say.</summary>
    public string Reason { get; }

    /// <summary>The age at the last reading, or 0 before the first.</summary>
    public double Age { get; }

    /// <summary>The numbers. Null only where the status is <see cref="PrognosisStatus.Unknown"/>.</summary>
    public RemainingLife? Remaining { get; }

    /// <summary>What the numbers rest on. Empty unless it was asked for.</summary>
    public Evidence Evidence { get; }

    /// <summary>The future load that it assumes, such as <c>load=80</c>. Empty where the model follows no condition.</summary>
    internal string Assumes { get; init; } = "";

    /// <summary>The part of the reason that is about the law or that load.</summary>
    internal string? Caution { get; init; }

    /// <summary>Where causes compete, the chance that the next failure is from each, the likeliest first.</summary>
    internal (string Name, double Chance)[] Causes { get; init; } = [];
}
