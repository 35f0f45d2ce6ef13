using System.Diagnostics;
using Lowdim.Benchmarks;

// Lowdim's side of benchmarks/run: loads one workload, then times it once for each line of standard input.
if (args is ["limits"])
{
    Console.WriteLine(MachineLimits.Measure());
    return;
}

var workload = args[0] switch
{
    "project" => ProjectionWorkloads.Project(args[1..]),
    "read" => ProjectionWorkloads.Read(args[1..]),
    "read-once" => ProjectionWorkloads.ReadOnce(args[1..]),
    "encode" => CodeWorkloads.Encode(args[1..]),
    "scan" => CodeWorkloads.Scan(args[1..]),
    "cluster" => ClusterWorkloads.Project(args[1..]),
    "decompose" => LowRankWorkloads.Decompose(args[1..]),
    "index" => NeighborWorkloads.Build(args[1..]),
    "search" => NeighborWorkloads.Search(args[1..]),
    "store" => StoreWorkloads.Of(args[1..]),
    "filter" => NeighborWorkloads.Filter(args[1..]),
    "insert" => NeighborWorkloads.Insert(args[1..]),
    "usearch" => NeighborWorkloads.USearch(args[1..]),
    "features" => LearningWorkloads.Features(args[1..]),
    "mixture-step" => LearningWorkloads.MixtureStep(args[1..]),
    "pipeline" => PipelineWorkloads.FitAndRead(args[1..]),
    _ => throw new ArgumentException($"There is no workload '{args[0]}'."),
};
Console.WriteLine("ready");
while (Console.ReadLine() is not null)
{
    long start = Stopwatch.GetTimestamp();
    workload.Run();
    Console.WriteLine(Stopwatch.GetElapsedTime(start).TotalSeconds);
}

workload.Save();
