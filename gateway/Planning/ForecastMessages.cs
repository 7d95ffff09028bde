using Fleet.Prognostics.Planning;

namespace Fleet.Gateway.Planning;

/// <summary>A forecast of failures as the API has it.</summary>
internal static class ForecastMessages
{
    public static V1.FailureForecast Make(FleetProspects fleet, double serviceLevel, CancellationToken cancellation)
    {
        var (periods, confidence) = (fleet.Frame.Periods, fleet.Frame.Definition.Confidence);
        var populations = fleet.Components.ConvertAll(
            one => new Population(one.Prospects, one.Law, FailureForecast.Correlation(one.Prospects, periods, one.Law)));
        var forecast = FailureForecast.Make(populations, periods, cancellation);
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
                forecast.ByPeriod.Select((count, period) => new V1.ForecastPeriod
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
            CountsRepeats = fleet.Components.Exists(one => one.Law is not null),
            Repaired = fleet.Components.Exists(one => one.Law is { IsRepaired: true }),
            Components =
            {
                fleet.Components.Zip(forecast.ByPopulation, (one, count) => new V1.ComponentFailures { Component = one.Name, Total = ToMessage(count) })
                    .Where(one => one.Component.Length > 0),
            },
            Basis = fleet.ToBasis(),
        };
    }
}
