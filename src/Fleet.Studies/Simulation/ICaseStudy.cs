using Fleet.Prognostics;

namespace Fleet.Studies.Simulation;

/// <summary>A simulated fleet from one of the papers.</summary>
internal interface ICaseStudy
{
    /// <summary>Its name after <c>fleet simulate</c>.</summary>
    string Name { get; }

    /// <summary>What it simulates and from which paper, in one line.</summary>
    string Description { get; }

    /// <summary>True where the paper's data is private or its model is not given, so that the simulator is Fleet's own.</summary>
    bool IsStandIn { get; }

    /// <summary>Its signals, time unit and threshold. It names no method and no settings.</summary>
    FleetDefinition Definition { get; }

    /// <summary>One life, run to failure, that depends on nothing but the random numbers.</summary>
    Life Simulate(LifeId id, Random random);
}
