using Fleet.Prognostics;

namespace Fleet.Studies.Simulation;

/// <summary>
/// A stand-in for the accelerator-driven reactor of Zio and Di Maio (2010), whose plant model is not given. Lead-bismuth heats
/// oil, which air coolers hold at 300 °C. The power, the temperatures, the limits and the four faults are the paper's, and the
/// heat capacities and the controller are not. The oil decides failure, and only the lead-bismuth is read.
/// </summary>
internal sealed class ReactorCase : ICaseStudy
{
    private const int Mission = 3000;
    private const int Interval = 10;
    private const double NominalCoolant = 350;
    private const double NominalOil = 300;
    private const double LeastOil = 280;
    private const double MostOil = 340;
    private const double Air = 25;

    /// <summary>In megawatts, and in megajoules for each kelvin.</summary>
    private const double Power = 80;
    private const double CoolantCapacity = 300;
    private const double OilCapacity = 500;

    /// <summary>Air flows in kilograms a second.</summary>
    private const double NominalFlow = 400;
    private const double MostDemand = 797;
    private const double MostFlow = 1000;

    private const double ProportionalGain = 40;
    private const double IntegralGain = 0.2;

    private enum Fault
    {
        FeedbackStuck,
        CoolersStuck,
        FeedforwardStuck,
        LinkLost,
    }

    public string Name => "reactor";

    public string Description => "Faults in the cooling of a reactor, read every 10 seconds (after Zio and Di Maio 2010).";

    public bool IsStandIn => true;

    public FleetDefinition Definition { get; } = new() { Signals = ["coolant_temperature"], TimeUnit = "seconds" };

    /// <summary>The most faults that a scenario has, from 1 to 4.</summary>
    public int MostFaults { get; init; } = 4;

    /// <summary>A scenario in which the oil stays within its limits for the whole mission is drawn again.</summary>
    public Life Simulate(LifeId id, Random random)
    {
        while (true)
        {
            if (Run(id, random) is { } life)
            {
                return life;
            }
        }
    }

    /// <summary>
    /// When each fault comes: one or more of them, in any order, each at any time from the last to the mission's end.
    /// </summary>
    private double[] DrawOnsets(Random random)
    {
        var order = Enum.GetValues<Fault>();
        random.Shuffle(order);
        var onsets = Array.ConvertAll(order, _ => double.PositiveInfinity);
        var time = 0.0;
        foreach (var fault in order[..random.Next(1, MostFaults + 1)])
        {
            onsets[(int)fault] = time += random.NextDouble() * (Mission - time);
        }

        return onsets;
    }

    private Life? Run(LifeId id, Random random)
    {
        var onsets = DrawOnsets(random);
        var stuckFeedback = MostDemand * random.NextDouble();
        var stuckFeedforward = MostDemand * random.NextDouble();
        var stuckFlow = MostFlow * random.NextDouble();
        var (coolant, oil, error, integral) = (NominalCoolant, NominalOil, 0.0, NominalFlow);
        var readings = new List<Reading>();
        for (var time = 0; time < Mission; time++)
        {
            if (oil is < LeastOil or > MostOil)
            {
                return new(id, readings, time, failed: true);
            }

            if (time % Interval == 0)
            {
                readings.Add(new(time, new[] { coolant }));
            }

            bool Has(Fault fault) => time >= onsets[(int)fault];
            error = Has(Fault.LinkLost) ? error : oil - NominalOil;
            integral = Math.Clamp(integral + (IntegralGain * error), 0, MostDemand);
            var feedback = Has(Fault.FeedbackStuck)
                ? stuckFeedback
                : Math.Clamp(integral + (ProportionalGain * error), 0, MostDemand);
            var feedforward = Has(Fault.FeedforwardStuck) ? stuckFeedforward : NominalFlow;
            var flow = Has(Fault.CoolersStuck) ? stuckFlow : (feedback + feedforward) / 2;
            var exchanged = Power * (coolant - oil) / (NominalCoolant - NominalOil);
            var rejected = Power * flow / NominalFlow * (oil - Air) / (NominalOil - Air);
            coolant += (Power - exchanged) / CoolantCapacity;
            oil += (exchanged - rejected) / OilCapacity;
        }

        return null;
    }
}
