using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Calibration;

/// <summary>What a model said at one age, before any adaptation and before the horizon: its 5%, 50% and 95% quantiles.</summary>
internal sealed record PastForecast(double Age, double Low, double Median, double High)
{
    public static PastForecast Of(double age, RulDistribution said) =>
        new(age, said.Quantile(0.05), said.Quantile(0.5), said.Quantile(0.95));

    public static PastForecast Read(RecordReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    public void Write(RecordWriter writer) => Array.ForEach([Age, Low, Median, High], writer.WriteDouble);
}

/// <summary>A life that ended under the live model.</summary>
/// <param name="End">Its age then.</param>
/// <param name="Failed">False where it was removed.</param>
/// <param name="Forecasts">Some of those that were made for it.</param>
/// <param name="WhenNew">What age alone expected of it at age 0, where the library has a failure.</param>
internal sealed record PastLife(double End, bool Failed, PastForecast[] Forecasts, PastForecast? WhenNew)
{
    public static PastLife Read(RecordReader reader) => new(
        reader.ReadDouble(),
        reader.ReadBool(),
        reader.ReadList(() => PastForecast.Read(reader)),
        reader.ReadOptional(() => PastForecast.Read(reader)));

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(End);
        writer.WriteBool(Failed);
        writer.WriteList(Forecasts, forecast => forecast.Write(writer));
        writer.WriteOptional(WhenNew, forecast => forecast.Write(writer));
    }
}
