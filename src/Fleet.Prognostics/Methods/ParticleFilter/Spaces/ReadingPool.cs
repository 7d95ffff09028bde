using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>The mean age and the mean transformed value of some readings in a row.</summary>
internal readonly record struct PooledReading(double Age, double Value, int Count)
{
    /// <summary>Real errors are never quite independent, so more readings than this make a mean no surer.</summary>
    private const int MostIndependent = 16;

    /// <summary>The variance of its noise, as a share of that of one reading.</summary>
    public double Variance => 1.0 / Math.Min(Count, MostIndependent);

    public static PooledReading Read(RecordReader reader) => new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt());

    public PooledReading Join(PooledReading later)
    {
        var share = (double)later.Count / (Count + later.Count);
        return new(double.Lerp(Age, later.Age, share), double.Lerp(Value, later.Value, share), Count + later.Count);
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(Age);
        writer.WriteDouble(Value);
        writer.WriteInt(Count);
    }
}

/// <summary>
/// Averages readings that come closer than the resolution, so that dense readings cost no more than sparse ones.
/// </summary>
internal sealed class ReadingPool(double resolution)
{
    private double released = double.NegativeInfinity;
    private double opened;

    /// <summary>The readings that have not been released yet. Its count may be 0.</summary>
    public PooledReading Pending { get; private set; }

    public void Add(double age, double value, Action<PooledReading> release)
    {
        if (Pending.Count > 0 && age - opened >= resolution)
        {
            Release(release);
        }

        opened = Pending.Count == 0 ? age : opened;
        Pending = Pending.Join(new(age, value, 1));
        if (age - released >= resolution)
        {
            Release(release);
            released = age;
        }
    }

    public void Restore(RecordReader reader) =>
        (released, opened, Pending) = (reader.ReadDouble(), reader.ReadDouble(), PooledReading.Read(reader));

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(released);
        writer.WriteDouble(opened);
        Pending.Write(writer);
    }

    private void Release(Action<PooledReading> release)
    {
        release(Pending);
        Pending = default;
    }
}
