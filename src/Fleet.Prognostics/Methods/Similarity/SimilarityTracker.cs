using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>Keeps one window's worth of readings.</summary>
internal sealed class SimilarityTracker(SimilarityModel model, ReferenceLibrary library) : IMethodTracker
{
    private readonly Trajectory trajectory = library.NewTrajectory();
    private double age;

    public SimilarityTracker(SimilarityModel model, ReferenceLibrary library, RecordReader reader)
        : this(model, library)
    {
        age = reader.ReadDouble();
        trajectory.Restore(reader);
    }

    public void Observe(in Observation observation)
    {
        age = observation.Age;
        library.Add(trajectory, observation);
    }

    public BodyOfEvidence? Match() => model.Match(trajectory, age);

    public Forecast? Predict(bool explain) => Match() is { } evidence ? model.Conclude(evidence, explain) : null;

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(age);
        trajectory.Write(writer);
    }
}
