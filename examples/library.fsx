// Epi from F#. In your own script, write #r "nuget: Epi" here; from a checkout, build it and run:
//   dotnet fsi --lib:src/Epi.Cli/bin/Release/net10.0 examples/library.fsx
#r "Epi.dll"
#r "Epi.Model.dll"
#r "Epi.Solvers.dll"
#r "Epi.Checking.dll"

open Epi
open Epi.Building
open Epi.Model
open Epi.Solvers

// A model of your own, with lists for the regimes.
let I = State("I", 0.1, StateKind.Infected)
let beta = Parameter("beta", [ 0.5; 0.2 ])
let chain = MarkovChain.FromGenerator [ [ -1.0; 1.0 ]; [ 2.0; -2.0 ] ]

let sis =
    ModelBuilder("SIS")
        .Equation(I, beta * I * (1.0 - I) - 0.25 * I, 0.2 * I * (1.0 - I) * Noise.Brownian "B")
        .Switching(chain)
        .Claim("Theorem 1", Ask.Persistent(), Maths.Average(beta).Above 0.27)
        .Build()

printfn "%O" (sis.Threshold())
printfn "%O" (sis.With("beta", [ 0.2; 0.2 ]).Threshold())
printfn "%O" (sis.Sweep [ SweepAxis("beta", 0.1, 0.5, 5) ])
printfn "%O" (sis.Simulate(SimulationOptions(Paths = 100, Until = 10.0, Dt = 0.01)))
printfn "%O" (Solver.Step(sis.Model, Solver.Start sis.Model, 0.1, [ 0.05 ]))

// A paper's family, with an array for the regimes and a function for the incidence.
let saturated (s: Expr) (i: Expr) (_: Expr) = s * i / (1.0 + i * i)
let rates = [| 0.6; 0.3 |]

let family =
    NonlinearSirs(
        Chain = chain,
        Recruitment = 0.12,
        DeathRate = 0.12,
        TransmissionRate = rates,
        RecoveryRate = PerRegime.Create [ 0.25; 0.1 ],
        Incidence = Incidence.Custom saturated,
        Start = struct (0.6, 0.3, 0.1)
    )

printfn "%O" (Epidemic.From(family).Threshold())
