using System.CommandLine;
using Fleet.Benchmarks;
using Fleet.Benchmarks.Kernels;

var root = new RootCommand("Measures Fleet's speed. Build it in Release, and run it on an idle machine.")
{
    KernelsCommand.Build(),
    MethodsCommand.Build(),
    OrdersCommand.Build(),
    PlanCommand.Build(),
};
return await root.Parse(args).InvokeAsync();
