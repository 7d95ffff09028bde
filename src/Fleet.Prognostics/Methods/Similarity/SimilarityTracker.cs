using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>Keeps one window's worth of readings.</summary>
internal sealed class SimilarityTracker(SimilarityModel model, ReferenceLibrary library) : IMethodTracker
{
    private readonly Trail trail = library.NewTrail();
    private double age;

    public SimilarityTracker(SimilarityModel model, ReferenceLibrary library, RecordReader reader)
        : this(model, library)
    {
        age = reader.ReadDouble();
        trail.Restore(reader);
    }

    public void Observe(in Observation observation)
    {
        age = observation.Age;
        library.Add(trail, observation);
    }

    public Testimony? Hear() => model.Hear(trail, age);

    public Forecast? Predict(bool explain) => Hear() is { } testimony ? model.Conclude(testimony, explain) : null;

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(age);
        trail.Write(writer);
    }
}
