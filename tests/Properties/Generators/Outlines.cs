using FsCheck;
using FsCheck.Fluent;

namespace Epi.Tests.Properties;

/// <summary>Generates general models, and shrinks them by taking features away.</summary>
public static class Outlines
{
    private static readonly Gen<bool> Sometimes = Gen.Elements(false, false, true);

    public static Arbitrary<Outline> Of(params Chance[] chances) => Arb.From(Generator(chances), Shrink);

    private static Gen<Outline> Generator(Chance[] chances) =>
        from hosts in Gen.Elements(Enum.GetValues<Hosts>().Append(Hosts.Recruited))
        from route in Gen.Elements(hosts == Hosts.Growing ? [Route.Direct, Route.Reservoir] : Enum.GetValues<Route>())
        from timing in Gen.Elements(Enum.GetValues<Timing>().Append(Timing.Steady))
        from chance in Gen.Elements(chances)
        from stages in Gen.Choose(1, 3)
        from draws in Gen.Choose(0, 1000).ArrayOf(15)
        from has in Sometimes.ArrayOf(7)
        select new Outline(hosts, route, timing, chance, stages, [.. draws.Select(draw => draw / 1000.0)])
        {
            HasBranch = has[0] && stages > 1,
            HasRelapse = has[1],
            HasResident = !has[2],
            HasVaccine = has[3],
            IsSaturated = has[4],
            IsRealistic = has[5],
            IsVertical = !has[6],
        };

    private static IEnumerable<Outline> Shrink(Outline outline) =>
        new[]
        {
            outline with
            {
                Route = Route.Direct,
            },
            outline with
            {
                Timing = Timing.Steady,
            },
            outline with
            {
                Stages = 1,
                HasBranch = false,
            },
            outline with
            {
                HasBranch = false,
            },
            outline with
            {
                HasRelapse = false,
            },
            outline with
            {
                HasResident = false,
            },
            outline with
            {
                HasVaccine = false,
            },
            outline with
            {
                IsSaturated = false,
            },
            outline with
            {
                IsRealistic = false,
            },
            outline with
            {
                IsVertical = false,
            },
        }.Where(simpler => simpler != outline);
}
