using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>Follows one life by its pooled readings, with one law or with several.</summary>
internal interface IFilter
{
    void Update(PooledReading reading);

    IFilter Copy();

    /// <summary>From an age at or after the last update. Null where the particles say nothing.</summary>
    Forecast? Predict(double age, bool explain);

    /// <summary>Takes over what a filter with the same assumptions wrote.</summary>
    void Restore(RecordReader reader);

    void Write(RecordWriter writer);
}
