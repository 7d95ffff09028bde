using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer<LongestFirst>]

namespace Fleet.Server.Tests.Support;

/// <summary>Starts the longest collections first, in this order, so that none is left to run while a core idles.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly Type[] Longest =
    [
        typeof(Cluster.ChaosTests), typeof(Cluster.InCluster), typeof(Pages.InBrowser), typeof(Storage.AzureTablesTests),
        typeof(Hosts.CrashTests), typeof(Tool.DemoTests), typeof(Manual.WalkthroughTests), typeof(Tool.AgreementTests),
        typeof(Overload.LimitTests), typeof(Assets.RankingTests), typeof(Records.DeletionTests),
    ];

    public IReadOnlyCollection<TTestCollection> OrderTestCollections<TTestCollection>(IReadOnlyCollection<TTestCollection> testCollections)
        where TTestCollection : ITestCollection =>
        [.. DefaultTestCollectionOrderer.Instance.OrderTestCollections(testCollections).OrderBy(collection => PlaceOf(collection))];

    private static int PlaceOf(ITestCollection collection) => Longest
        .TakeWhile(type => collection.TestCollectionClassName != type.FullName
            && !collection.TestCollectionDisplayName.Contains(type.FullName!, StringComparison.Ordinal))
        .Count();
}
