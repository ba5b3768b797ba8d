using Epi.Model;

namespace Epi.Building;

/// <summary>A source of chance. A formula times it is a term of an equation or a transition, as in <c>sigma * I * dB</c>.</summary>
public sealed record Noise
{
    private Noise(string name) => Name = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>Its name, without the d.</summary>
    public string Name { get; }

    internal bool IsStratonovich { get; private init; }

    /// <summary>Null for a Brownian motion.</summary>
    internal JumpProcess? Process { get; private init; }

    /// <summary>A term of the given size.</summary>
    public static NoiseTerm operator *(Expr size, Noise noise) => new(size, noise);

    /// <summary>A term of the given size.</summary>
    public static NoiseTerm operator *(double size, Noise noise) => new(size, noise);

    /// <summary>A Brownian motion, in Itô's sense unless told otherwise. Its name starts with B or W.</summary>
    public static Noise Brownian(string name, bool stratonovich = false) => new(name) { IsStratonovich = stratonovich };

    /// <summary>A Poisson process, whose rate may depend on the regime, the states and the time.</summary>
    public static Noise Jumps(string name, Expr rate, bool compensated = false) => new(name) { Process = new(name, rate, compensated) };

    /// <summary>Its differential, as a file writes it.</summary>
    public override string ToString() => $"{(IsStratonovich ? DrivenTerm.Circle + " " : "")}d{Name}";
}

/// <summary>A formula times a <see cref="Building.Noise"/>.</summary>
public sealed record NoiseTerm
{
    internal NoiseTerm(Expr size, Noise noise)
    {
        Size = size;
        Noise = noise;
    }

    internal Expr Size { get; }

    internal Noise Noise { get; }

    /// <summary>The term as a file writes it.</summary>
    public override string ToString() => $"{ExprText.Print(Size, ExprText.Level.Product)} {Noise}";
}
