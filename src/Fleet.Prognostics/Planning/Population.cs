namespace Fleet.Prognostics.Planning;

/// <summary>What one model answers for: the running assets of a fleet, or one component of each.</summary>
/// <param name="Assets">In any order.</param>
/// <param name="Law">What follows their failures. Null where no life has failed.</param>
/// <param name="Correlation">Of their lives in normal scores, through the error of that model.</param>
internal sealed record Population(IReadOnlyList<Prospect> Assets, LifeLaw? Law, double Correlation);
