namespace Fleet.Prognostics.Methods.Loads;

/// <summary>A forecast under a future load.</summary>
/// <param name="Forecast">Null where there is none.</param>
/// <param name="Assumes">That load in words. Empty where no condition counts.</param>
internal sealed record LoadAnswer(Forecast? Forecast, string Assumes = "")
{
    /// <summary>Why no more readings would give a forecast, or else why this load is beyond what is known. In whole sentences.</summary>
    public string? Caution { get; init; }

    /// <summary>Where the load has rests, the clock that leaves them out.</summary>
    public ExposureClock? Rests { get; init; }
}

/// <summary>A tracker whose forecast depends on how the asset will be run.</summary>
internal interface ILoadTracker : IMethodTracker
{
    /// <summary>Conditions that no assumption names stay as they are now.</summary>
    LoadAnswer Predict(bool explain, Covariates covariates, IReadOnlyList<Assumption> assumed);

    Forecast? IMethodTracker.Predict(bool explain) => Predict(explain, Covariates.None);

    Forecast? IMethodTracker.Predict(bool explain, Covariates covariates) => Predict(explain, covariates, []).Forecast;
}
