namespace Fleet.Server.Tests.Cluster;

/// <summary>Tests that start several hosts at once. They take turns, so that the hosts do not starve each other of processor time.</summary>
[CollectionDefinition]
public sealed class InCluster;
