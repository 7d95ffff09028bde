using System.CommandLine;
using Fleet.Server.Benchmarks;

var root = new RootCommand("Measures a server from within. Build it in Release, and run it on an idle machine.") { TrainingCommand.Build() };
root.Add(IdleCommand.Build());
root.Add(YearsCommand.Build());
root.Add(DownsamplingCommand.Build());
root.Add(FailuresCommand.Build());
root.Add(PassesCommand.Build());
root.Add(LivesCommand.Build());
root.Add(ReplayCommand.Build());
return await root.Parse(args).InvokeAsync();
