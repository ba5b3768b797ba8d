using System.Runtime.CompilerServices;
using Epi;

// Compiled programs look for these types in this assembly.
[assembly: TypeForwardedTo(typeof(AnalysisOptions))]
[assembly: TypeForwardedTo(typeof(CriticalValues))]
[assembly: TypeForwardedTo(typeof(Crossing))]
[assembly: TypeForwardedTo(typeof(Evidence))]
[assembly: TypeForwardedTo(typeof(Finding))]
[assembly: TypeForwardedTo(typeof(Outcome))]
[assembly: TypeForwardedTo(typeof(Status))]
[assembly: TypeForwardedTo(typeof(Sweep))]
[assembly: TypeForwardedTo(typeof(SweepAxis))]
[assembly: TypeForwardedTo(typeof(SweepRow))]
[assembly: TypeForwardedTo(typeof(Threshold))]
[assembly: TypeForwardedTo(typeof(Verdict))]
