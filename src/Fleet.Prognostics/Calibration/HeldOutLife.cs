namespace Fleet.Prognostics.Calibration;

/// <summary>What each member of a blend said at one age, as <see cref="Quantiles"/>.</summary>
internal sealed record HeldOutCut(double Age, double[][] Members);

/// <summary>Forecasts for a life by members that never saw it. A removed life's last cut is at its last reading.</summary>
internal sealed record HeldOutLife(LifeId Id, double End, bool Failed, IReadOnlyList<HeldOutCut> Cuts, double Weight = 1);
