using Fleet.Prognostics.Methods.Loads;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Loads;

/// <summary>Wear grows by 0.2 (speed / 1000)^power × a pace of each life's own, up to 100. It is read every 5, with a noise of 1.</summary>
internal sealed record SpeedFleet(double Power = 2.5)
{
    public static FleetDefinition Definition { get; } = new() { Signals = ["wear"], Conditions = ["speed"], Threshold = 100, Method = "wiener" };

    /// <summary>The next speed, from the last and the age. By default it changes now and then.</summary>
    public Func<Random, double, double, double> NextSpeed { get; init; } =
        (random, last, _) => last == 0 || random.NextDouble() < 0.05 ? 700 + (600 * random.NextDouble()) : last;

    /// <summary>In place of the power: the rate at a speed, as a multiple of 0.2.</summary>
    public Func<double, double>? Shape { get; init; }

    public static Prognosis Ask(Model model, IEnumerable<Reading> readings, params string[] assumed)
    {
        var tracker = model.After(readings);
        tracker.Assumed = Assumption.Parse(assumed);
        return tracker.Predict(explain: true);
    }

    public Life[] Lives(int count) => [.. Enumerable.Range(0, count).Select(seed => Run(seed).Life)];

    /// <summary>A life, and after each reading its true remaining life at a steady speed.</summary>
    public (Life Life, Func<int, double, double> Remaining) Run(int seed)
    {
        var random = new Random(seed);
        var (pace, readings, wears) = (LogNormal.Sample(random, 0, 0.1), new List<Reading>(), new List<double>());
        double Rate(double speed) => 0.2 * pace * (Shape?.Invoke(speed) ?? Math.Pow(speed / 1000, Power));
        for (double wear = 0, age = 0, speed = 0; ; age += 5)
        {
            speed = NextSpeed(random, speed, age);
            if (wear + (5 * Rate(speed)) >= 100)
            {
                return (new(new($"{seed}"), readings, age + ((100 - wear) / Rate(speed)), failed: true), (reading, at) => (100 - wears[reading]) / Rate(at));
            }

            wears.Add(wear += 5 * Rate(speed));
            readings.Add(new(age + 5, new[] { wear + Normal.Sample(random, 0, 1), speed }));
        }
    }
}
