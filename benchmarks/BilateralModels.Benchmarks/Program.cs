using BenchmarkDotNet.Running;
using BilateralModels.Benchmarks;

switch (args.FirstOrDefault())
{
    case "peers":
        return PeerComparison.Run();
    case "fits":
        FitComparisons.Run(args[1..]);
        return 0;
    case "reading":
        return ExportBenchmarks.AgainstFread();
    case "preparing":
        return PreparationComparison.Run();
    case "designs":
        return DesignComparison.Run();
    case "dependence":
        return DependenceComparison.Run(withPeers: !args.Contains("alone"));
    case "mixed":
        return MixedComparison.Run(withPeers: !args.Contains("alone"));
    case "mixed-coverage":
        MixedCoverage.Run();
        return 0;
    case "penalties":
        return PenaltyComparison.Run(withPeers: !args.Contains("alone"));
    case "penalty-coverage":
        PenaltyComparison.Coverage();
        return 0;
    case "ordinal":
        return OrdinalComparison.Run(withPeers: !args.Contains("alone"));
    case "ordinal-coverage":
        OrdinalComparison.Coverage();
        return 0;
    case "posterior":
        return PosteriorComparison.Run();
    case "saved":
        return SavedComparison.Run();
    case "job":
        return WholeJob.Run();
    case "reading-memory":
        return ExportBenchmarks.PeakMemory(args.ElementAtOrDefault(1));
    case "cold":
        FitComparisons.Cold();
        return 0;
    default:
        BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
        return 0;
}
