using Fleet.Prognostics.Histories;

namespace Fleet.Files.Lives;

/// <summary>The earliest and the latest few times of one clock's readings, and those of its events, in memory that does not grow with the rows.</summary>
/// <param name="future">Later times are yet to come.</param>
internal sealed class TimeOutline(double future)
{
    /// <summary>At each end.</summary>
    private const int Kept = 6;

    private readonly double[] ends = new double[2 * Kept];
    private int known;

    /// <summary>Of the readings, each once and in order. Past twelve, those in the middle are missing.</summary>
    public ReadOnlySpan<double> Times => ends.AsSpan(0, known);

    /// <summary>The last reading's time that has come, and the first that has not. Infinite where there is none.</summary>
    public (double Past, double Ahead) AroundNow { get; private set; } = (double.NegativeInfinity, double.PositiveInfinity);

    public RowOrder Order { get; } = new();

    public double FirstEvent { get; private set; } = double.PositiveInfinity;

    public double LastEvent { get; private set; } = double.NegativeInfinity;

    public double EventBeforeLast { get; private set; } = double.NegativeInfinity;

    /// <summary>The time of its first failure or removal.</summary>
    public double FirstEnd { get; private set; } = double.PositiveInfinity;

    public void Add(in Entry entry)
    {
        if (entry.IsEvent)
        {
            AddEvent(entry.Time.Value, entry.Event);
        }
        else
        {
            Order.Add(entry.Time.Value, entry.Place);
            AddReading(entry.Time.Value);
        }
    }

    /// <summary>Takes readings of which only the span is known as evenly spread.</summary>
    public void Add(ReadingSpan span)
    {
        var steps = Math.Min(span.Count, Kept) - 1;
        for (var step = 0; step <= steps; step++)
        {
            AddReading(step == steps ? span.Last.Value : double.Lerp(span.First.Value, span.Last.Value, (double)step / steps));
        }
    }

    private void AddEvent(double time, EventKind kind)
    {
        FirstEvent = Math.Min(FirstEvent, time);
        FirstEnd = kind is EventKind.Failed or EventKind.Removed ? Math.Min(FirstEnd, time) : FirstEnd;
        if (time != LastEvent)
        {
            (EventBeforeLast, LastEvent) = (Math.Max(EventBeforeLast, Math.Min(time, LastEvent)), Math.Max(time, LastEvent));
        }
    }

    private void AddReading(double time)
    {
        AroundNow = time > future ? AroundNow with { Ahead = Math.Min(AroundNow.Ahead, time) } : AroundNow with { Past = Math.Max(AroundNow.Past, time) };
        var position = known;
        while (position > 0 && ends[position - 1] > time)
        {
            position--;
        }

        if (position > 0 && ends[position - 1] == time)
        {
            return;
        }

        if (known < ends.Length)
        {
            ends.AsSpan(position..known++).CopyTo(ends.AsSpan(position + 1));
            ends[position] = time;
        }
        else if (position > Kept)
        {
            for (var place = Kept + 1; place < position; place++)
            {
                ends[place - 1] = ends[place];
            }

            ends[position - 1] = time;
        }
        else if (position < Kept)
        {
            ends.AsSpan(position..(Kept - 1)).CopyTo(ends.AsSpan(position + 1));
            ends[position] = time;
        }
    }
}
