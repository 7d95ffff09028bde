using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Gateway.Assets;
using Fleet.Prognostics;
using Fleet.Prognostics.Planning;
using Fleet.Translation;
using Google.Protobuf.WellKnownTypes;

namespace Fleet.Gateway.Planning;

/// <summary>The moment that a question counts from, and the periods that it asks about.</summary>
/// <param name="Definition">That which the prognoses follow.</param>
/// <param name="Viewpoint">What counts as now.</param>
/// <param name="Periods">None where the question has none.</param>
/// <param name="Calendar">Whether their length is in days, and not in the fleet's time unit.</param>
/// <param name="Field">Where the request has them.</param>
internal sealed record Timeframe(FleetDefinition Definition, Viewpoint Viewpoint, Periods Periods, bool Calendar, string Field)
{
    public static Timeframe At(FleetView fleet, Timestamp? asOf, TimeProvider time) =>
        new(Question.DefinitionOf(fleet), new Question(fleet, time, asOf).Viewpoint, default, false, "");

    public static Timeframe Of(FleetView fleet, V1.Periods? periods, string field, TimeProvider time)
    {
        if (periods?.Length is not (>= 1e-9 and <= 1e15))
        {
            throw Errors.Invalid($"{field}.length", "The length of a period must be a number from 1e-9 to 1e15.");
        }

        if (periods.Count is < 1 or > Periods.Most)
        {
            throw Errors.Invalid($"{field}.count", $"The number of periods must be from 1 to {Periods.Most}.");
        }

        var definition = Question.DefinitionOf(fleet);
        var viewpoint = periods.Calendar
            ? Viewpoint.Of(definition, Instants.Seconds(periods.AsOfTime, time))
            : new Question(fleet, time, periods.AsOfTime).Viewpoint;
        var frame = new Timeframe(definition, viewpoint, new(periods.Length, periods.Count), periods.Calendar, field);
        if (!periods.Calendar)
        {
            frame.DemandWithinHorizon(1);
        }

        return frame;
    }

    /// <summary>Refuses periods that pass the horizon for an asset whose time runs at this pace.</summary>
    public void DemandWithinHorizon(double pace)
    {
        if (Periods.Span * pace * (1 - 1e-12) > Definition.Horizon)
        {
            var (span, unit) = (Definition.Horizon / pace, Calendar ? " days at the fastest use" : "");
            throw Errors.Invalid(Field, FormattableString.Invariant(
                $"The periods pass the fleet's horizon. Let them cover at most {span:G6}{unit}, or raise the horizon."));
        }
    }

    /// <summary>The start of a period, counted from 0, as an instant. Null where the periods count usage.</summary>
    public Timestamp? StartOf(int period) => Calendar || Viewpoint.Now is not null
        ? Instants.ToMessage(Viewpoint.Instant + (period * Periods.Length * (Calendar ? AssetClock.Day : Viewpoint.TimePerUnit)))
        : null;
}
