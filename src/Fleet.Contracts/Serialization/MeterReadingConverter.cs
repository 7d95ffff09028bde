using Fleet.Prognostics.Histories;

namespace Fleet.Contracts.Serialization;

[GenerateSerializer, Immutable]
internal readonly record struct MeterSurrogate(double Date, double Value);

[RegisterConverter]
internal sealed class MeterReadingConverter : IConverter<MeterReading, MeterSurrogate>
{
    public MeterSurrogate ConvertToSurrogate(in MeterReading value) => new(value.Date, value.Value);

    public MeterReading ConvertFromSurrogate(in MeterSurrogate surrogate) => new(surrogate.Date, surrogate.Value);
}
