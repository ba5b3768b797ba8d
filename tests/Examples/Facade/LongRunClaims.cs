namespace Epi.Tests.Examples;

/// <summary>
/// Claims on the long run, against values worked out by hand. A claim that starts with + is true, one with - is false, and one with ?
/// cannot be told by any run.
/// </summary>
public class LongRunClaims
{
    private const string Start = "|infected = I|S(0) = 0.9|I(0) = 0.1";

    [Theory]
    // The mean of d ln I = 0.6 S − 0.305 is 0, and that of dN = 0.1 − 0.1 N.
    [InlineData(
        "dS = (0.1 - 0.6*S*I - 0.1*S + 0.05*R) dt + 0.05*S dB1|dI = (0.6*S*I - 0.3*I) dt + 0.1*I dB2|dR/dt = 0.2*I - 0.15*R|R(0) = 0"
            + Start,
        "+stationary;+mean(S) = 0.50833;+mean(S + I + R) = 1;+persistent(S, I, R);-extinct(R);+rate(I) = 0;-rate(I) < 0;+stable(endemic)"
            + ";-stable(endemic, mean_square);-stable(disease_free, in_probability);+mean((S - endemic(S))^2) <= 0.05;+cov(S, I) < 0"
            + ";-mean((S - endemic(S))^2) <= 1e-5;+recurrent(0.1 < I < 0.3);+moment_rate(I, 1) = 0;-limit(S) = 0.508;+not limit(S) > 0"
            + ";+liminf(I) <= 0.15;?limsup(I) <= 50;+limsup(R) <= 1.34*limsup(I);+liminf(R)/1.3 >= liminf(I);?limsup(R) <= 1.3*limsup(I)"
            + ";+mean(R) = 4/3*mean(I);-0.3*mean(S*I) > mean(I)*0.15 + 1e-6;+limit(S/t) = 0"
    )]
    // Without the disease S is inverse-gamma, and R decays at 0.1 + 0.1²/2.
    [InlineData(
        "dS = (0.1 - 0.2*S*I - 0.1*S) dt + 0.1*S dB1|dI = (0.2*S*I - 0.3*I) dt + 0.2*I dB2|dR = (0.2*I - 0.1*R) dt + 0.1*R dB3|R(0) = 0"
            + Start,
        "+extinct(I, R);+mean(S) = 1 and var(S) = 0.052632;+S ~ inverse_gamma(21, 20);-S ~ inverse_gamma(21, 21);?S ~ inverse_gamma(21, 20.01)"
            + ";-S ~ normal(1, 0.229);-I ~ gamma(1, 1);+rate(I) = -0.1200;+rate(I + R) = -0.1050;+rate(I^2/(S + I + R)) = -0.2400;-limit(S) = 1"
            + ";-limsup(S) <= 100;+liminf(S) = 0;-stationary;-recurrent(I > 0.01);?stable(disease_free, in_probability);-stable(endemic)"
            + ";-endemic(I) > 0;-mean(endemic(I)*S) > 0;?moment_rate(I, 1) < 0;?moment_rate(I, -1) < 0"
    )]
    // The linear equation's p-th moment has the rate g(p) = −0.145 p + 0.045 p², whose least value is −0.1168.
    [InlineData(
        "dS = (0.1 - 0.3*S*I - 0.1*S + 0.3*I) dt - 0.3*S*I dB|dI = (0.3*S*I - 0.4*I) dt + 0.3*S*I dB" + Start,
        "+moment_rate(I, 0.5) = -0.06125;+moment_rate(I, 4) = -0.1168;-moment_rate(I, 1) <= -0.12;+stable(disease_free, mean_square)"
            + ";+stable(disease_free, in_probability);+limit(S) = 1;+rate(1 - S) = -0.1450;+limsup(ln(I)/t) = -0.1450;?limsup(I*t) > 0;?mean(I > 0) = 0;?limit(1.2*S) = 1"
    )]
    // The noise vanishes at the equilibrium. In the second, its slope there is 1.6, and the drift's is −1.
    [InlineData(
        "dS = (0.2 - 0.8*S*I - 0.2*S) dt + 0.1*(S - 0.5) dB1|dI = (0.8*S*I - 0.4*I) dt + 0.1*(I - 0.25) dB2|infected = I|S(0) = 0.55|I(0) = 0.26",
        "+stable(endemic, mean_square);+stable(endemic, in_probability);+limit(I) = 0.2500;+var(I) = 0;?rate(abs(I - 0.25)) <= -0.01"
    )]
    [InlineData(
        "dI = (2*I*(1 - I) - I) dt + 6.4*(I - 0.5)*I*(1 - I) dB|infected = I|I(0) = 0.4",
        "-stable(endemic, mean_square);+stable(endemic, in_probability)"
    )]
    // The final size solves S = 0.99 exp(−2(1 − S)). With noise it is random.
    [InlineData(
        "dS/dt = -0.5*S*I|dI/dt = 0.5*S*I - 0.25*I|dR/dt = 0.25*I|infected = I|S(0) = 0.99|I(0) = 0.01|R(0) = 0",
        "+limit(S) = 0.1998;+rate(I) = -0.1501;+moment_rate(I, 2) = -0.3002;+persistent(R);-stationary;-stable(endemic);-stable(disease_free)"
    )]
    [InlineData(
        "dS = -0.5*S*I dt - 0.1*S*I dB|dI = (0.5*S*I - 0.25*I) dt + 0.1*S*I dB|dR/dt = 0.25*I|R(0) = 0" + Start,
        "?limit(S) = 0.2;?mean(S) >= 0.1;+rate(I) < 0;+limit(S + R) = 1"
    )]
    [InlineData(
        "dI/dt = b*I*(1 - I) - 0.2*I|b = 0.5 + 0.3*cos(2*pi*t/10)|infected = I|I(0) = 0.1",
        "-limit(I) = 0.6;+mean(b*(1 - I)) = 0.200;+limsup(I) > 0.6;-limsup(I) > 0.75;+liminf(I) > 0.4;-stationary;-stable(disease_free);?stable(endemic)"
    )]
    [InlineData(
        "dS/dt = A - 0.1*S - b*S*I|dI/dt = b*S*I - 0.3*I|A = [0.1, 0.2]|b = [0.4, 0.5]|generator = [[-1, 1], [2, -2]]" + Start,
        "+stationary;+mean(b*S) = 0.3000;+mean(0.1*S + 0.3*I) = 0.13333;+limsup(S + I) <= 2;-limit(S) = 0.7;-limit(b) = 0.4;+limsup(b) = 0.500"
            + ";+top_eigenvalue([0, 1]) = 0.414214"
    )]
    [InlineData(
        "dS = (0.2 - 0.6*S*I - 0.2*S) dt + u*S dJ|dI = (0.6*S*I - 0.4*I) dt + 0.2*I dB + u*I dJ|J = compensated_poisson(0.5)|u = uniform(-0.2, 0.2)"
            + "|c = 0.02 + 0.5*expected(u - ln(1 + u))"
            + Start,
        "+mean(S) = (0.4 + c)/0.6;+expected(u^2) = 0.013333;?expected(1/(u + 0.2)) > 0;+if 0.6/(0.4 + c) > 1 then stationary"
    )]
    // A limit cycle about an unstable equilibrium.
    [InlineData(
        "dS/dt = S*(1 - S/4) - S*I/(1 + S)|dI/dt = S*I/(1 + S) - 0.4*I" + Start,
        "-stable(endemic);-limit(I) = 1.389;+endemic(S) = 0.66667;-stationary;+limsup(S) > 2;+mean(S/(1 + S)) = 0.400"
    )]
    [InlineData(
        "dS/dt = 0.05*N - 0.5*S*I/N - 0.02*S + 0.1*I|dI/dt = 0.5*S*I/N - 0.12*I|N = S + I" + Start,
        "+limit(I/N) = 0.7000;+rate(N) = 0.030;-stationary;-limsup(I) < 1e6"
    )]
    [InlineData(
        "dS/dt = 4e-5*(1 - S) - 0.6*S*I|dI/dt = 0.6*S*I - 0.2*I|dC/dt = 0.6*S*I|C(0) = 0" + Start,
        "+limit(S) = 0.33333;+endemic(I) = 0.00013333;+stable(endemic);+stationary;?rate(C) > 0"
    )]
    [InlineData(
        "dS/dt = 0.2 - b*S*I - 0.2*S|dI/dt = b*S*I - 0.4*I|b = 0.8*exp(x)|dx = -0.5*x dt + 0.3 dB|environment = x|x(0) = 0" + Start,
        "+x ~ normal(0, 0.3);+b ~ lognormal(ln(0.8), 0.3);+mean(b) = 0.83682;+mean(b*S) = 0.4000;+limsup(b) > 100;-I ~ beta(2, 2);?mean(mean(I)*S) = mean(I)*mean(S)"
    )]
    // Both last through any run, and both die out in the end.
    [InlineData("dI = (0.5*I*(1 - I/1000) - 0.2*I) dt + sqrt(0.7*I) dB|infected = I|I(0) = 500", "?persistent;?stationary;?mean(I) > 500")]
    [InlineData(
        "dI = (I*(1 - I) - 0.6*I - 0.05*I/(0.1 + I)) dt + 0.01*I dB|infected = I|I(0) = 0.3",
        "?stationary;?mean(I) > 0.1;?rate(I) < 0;+stable(endemic) and stable(disease_free)"
    )]
    // The first strain holds the mean of S at 0.305/0.8.
    [InlineData(
        "dS = (0.1 - 0.1*S - 0.8*S*I - 0.5*S*J) dt + 0.05*S dB|dI = (0.8*S*I - 0.3*I) dt + 0.1*I dB1|dJ = (0.5*S*J - 0.3*J) dt + 0.1*J dB2"
            + "|infected = I, J|S(0) = 0.8|I(0) = 0.1|J(0) = 0.1",
        "+persistent(I) and extinct(J);-persistent(I, J);+mean(S) = 0.38125;+mean(I) = 0.20625;+rate(J) <= -0.11;-rate(J) <= -0.12;+stationary"
    )]
    // Each strain keeps the other out, and the start picks J.
    [InlineData(
        "dI/dt = I*(1 - I - 2*J) - 0.2*I|dJ/dt = J*(1 - J - 2*I) - 0.2*J|infected = I, J|I(0) = 0.1|J(0) = 0.2",
        "+persistent(J) and extinct(I);-extinct(J);+endemic(J) = 0.800;?stationary"
    )]
    // A Gaussian rate feeds R, which is then Gaussian too.
    [InlineData("dR/dt = g - R|dg = (1 - g) dt + 0.1 dB|environment = g|g(0) = 1|R(0) = 1", "?liminf(R) >= 0;+mean(R) = 1")]
    // X has a mean but no variance.
    [InlineData("dX = (1 - X) dt + 1.6*X dB|X(0) = 1", "+mean(X) = 1;?var(X) < 1000;+moment_rate(X, 2) > 0.5;+stationary")]
    public void Each_claim_stands_as_it_is_marked(string text, string claims)
    {
        var each = claims.Split(';');
        var findings = Typed(text + string.Concat(each.Select(claim => $"|claim {claim[1..]}"))).Validate().Findings;
        Assert.All(each.Zip(findings), pair =>
            Assert.True(pair.Second.Status == (Status)"?+-".IndexOf(pair.First[0]), $"{pair.First}: {pair.Second}")
        );
    }

    [Theory]
    [InlineData("2 < 3", Basis.Formula, false)]
    [InlineData("mean(I) = 0.4828", Basis.Theory, false)]
    [InlineData("mean(sqrt(I)) > 0.6", Basis.Quadrature, false)]
    [InlineData("mean(I*(1 + sin(t))) > 0.4", Basis.Simulation, false)]
    [InlineData("rate(I) <= 0.3", Basis.Theory, true)]
    [InlineData("mean(I) >= -0.1 and limsup(I) <= 1", Basis.Quadrature, true)]
    public void A_finding_says_what_it_rests_on_and_whether_it_is_trivial(string claim, Basis basis, bool isTrivial)
    {
        var finding = Typed($"dI = (2*I*(1 - I) - I) dt + 0.5*I*(1 - I) dB|infected = I|I(0) = 0.1|claim {claim}")
            .Validate()
            .Findings.Single();
        Assert.Equal(
            (Status.Confirmed, basis, isTrivial, isTrivial),
            (finding.Status, finding.Basis, finding.IsTrivial, finding.Note.Contains("trivially"))
        );
        Assert.All(finding.Measurements, each => Assert.InRange(each.Value, each.Low, each.High));
    }

    [Fact]
    public void An_exact_value_that_simulation_contradicts_is_not_known()
    {
        var seen = Reading.Simulated(Bracket.About(1, 0.1), new(1, 1));
        Bracket Checked(double exact) => new Reading(Bracket.Exact(exact), Route.Identities).CheckedBy(seen, 0.05).Value;
        double[] values = [0.84, 0.86, 1.14, 1.16];
        Assert.Equal([true, false, false, true], values.Select(exact => Checked(exact).IsUnknown));
    }

    [Theory]
    [InlineData("mean(I) >= 1 - 1/b")]
    [InlineData("if b > 1 then stationary")]
    [InlineData("if b > 1 then limsup(I) <= 0.99")]
    [InlineData("if b < 1.5 then limit(I) = 0")]
    [InlineData("if b > 1 then var(I) <= 0.01")]
    [InlineData("if b < 1 then rate(I) <= b - 1 - s^2")]
    [InlineData("if b < 1 then moment_rate(I, 2) <= 2*(b - 1)")]
    [InlineData("if b < 1 then stable(disease_free, mean_square)")]
    [InlineData("if b > 0.8 then stable(endemic)")]
    [InlineData("if b > 1 then endemic(I) <= 0.5")]
    [InlineData("if b > 1 then persistent(I)")]
    [InlineData("if s = 0 then extinct(I)")]
    [InlineData("if b > 1 then recurrent(I > 0.01)")]
    [InlineData("if b > 1 then I ~ beta(b, 2)")]
    public void Falsify_attacks_every_form(string claim)
    {
        var model = Typed(
            $"dI = (b*I*(1 - I) - I) dt + s*I*(1 - I) dB|infected = I|I(0) = 0.1|b = 0.5|s = 0|range b = 0.2 .. 3|range s = 0 .. 1|claim {claim}"
        );
        var found = model.Falsify(1000).Findings.Single();
        Assert.True(found.Status == Status.Refuted, found.Note);
        Assert.Equal(
            Status.Refuted,
            model.Set(found.Counterexample.Select(entry => $"{entry.Key}={entry.Value}")).Validate().Findings.Single().Status
        );
    }

    [Theory]
    [InlineData("claim mean(S, I) > 0", Codes.Syntax)]
    [InlineData("claim cov(S) > 0", Codes.Syntax)]
    [InlineData("claim mean(S)", Codes.Syntax)]
    [InlineData("claim mean > 0", Codes.UnknownName)]
    [InlineData("claim stable", Codes.Syntax)]
    [InlineData("claim stable(endemic, globally)", Codes.Syntax)]
    [InlineData("claim stable(endemic", Codes.Syntax)]
    [InlineData("claim recurrent(I)", Codes.Syntax)]
    [InlineData("claim persistent(S + I)", Codes.Syntax)]
    [InlineData("claim extinct(g)", Codes.UnknownName)]
    [InlineData("claim I ~ cauchy(0, 1)", Codes.Syntax)]
    [InlineData("claim I ~ gamma(1)", Codes.Syntax)]
    [InlineData("claim I ~", Codes.Syntax)]
    [InlineData("claim and stationary", Codes.Syntax)]
    [InlineData("claim I ~ gamma(S, 1)", Codes.NotConstant)]
    [InlineData("claim mean(I) > S", Codes.NotConstant)]
    [InlineData("claim moment_rate(I, S) < 0", Codes.NotConstant)]
    [InlineData("claim expected(u*I) > 0", Codes.NotConstant)]
    [InlineData("claim mean(u*I) > 0", Codes.NotConstant)]
    [InlineData("dR/dt = mean(I)|R(0) = 0", Codes.UnknownName)]
    public void A_fault_is_named_on_its_line(string line, string code) =>
        Assert.Contains(
            Assert
                .Throws<EpiException>(() =>
                    Typed($"{line}|dS/dt = -S*I|dI = (S*I - g*I) dt + u*I dJ|g = 1|J = poisson(1)|u = uniform(0, 1)" + Start)
                )
                .Diagnostics,
            fault => (fault.Code, fault.Line) == (code, 1)
        );

    [Fact]
    public void A_name_that_the_file_declares_wins_over_a_new_word() =>
        Assert.Equal(
            Status.Confirmed,
            Typed("dI/dt = -rate*I|rate = 2|stable = 3|stationary = 5|I(0) = 1|claim rate(stable + stationary) = 16")
                .Validate()
                .Findings.Single()
                .Status
        );
}
