using Fleet.Prognostics.Planning;

namespace Fleet.Gateway.Planning;

/// <summary>A forecast of failures as the API has it.</summary>
internal static class ForecastMessages
{
    public static V1.FailureForecast Make(FleetProspects fleet, double serviceLevel, CancellationToken cancellation)
    {
        var (periods, confidence) = (fleet.Frame.Periods, fleet.Frame.Definition.Confidence);
        var correlation = FailureForecast.Correlation(fleet.Prospects, fleet.Frame.Periods, fleet.Law);
        var counts = FailureForecast.Make(fleet.Prospects, periods, fleet.Law, correlation, cancellation);
        V1.FailureCount ToMessage(FailureCount count) => new()
        {
            Expected = count.Expected,
            Lower = count.Quantile((1 - confidence) / 2),
            Upper = count.Quantile((1 + confidence) / 2),
            Spares = count.Quantile(serviceLevel),
            ExpectedRepeats = count.Repeats,
        };

        return new()
        {
            Periods =
            {
                counts.Select((count, period) => new V1.ForecastPeriod
                {
                    Period = period + 1,
                    Start = period * periods.Length,
                    StartTime = fleet.Frame.StartOf(period),
                    Failures = ToMessage(count.Own),
                    Total = ToMessage(count.Cumulative),
                }),
            },
            Confidence = confidence,
            ServiceLevel = serviceLevel,
            CountsRepeats = fleet.Law is not null,
            Basis = fleet.ToBasis(),
        };
    }
}
