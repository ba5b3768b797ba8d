using Epi.Model;

namespace Epi.Building;

/// <summary>A name in a formula that carries its own declaration, so that a model needs no list of them.</summary>
public abstract record Symbol : Expr
{
    private protected Symbol(string name)
        : base(1, 1) => Name = name ?? throw new ArgumentNullException(nameof(name));

    /// <summary>What results, settings and the model's text call it.</summary>
    public string Name { get; }

    /// <summary>Its value so long ago.</summary>
    public Expr Ago(Expr lag) => new Earlier(this, lag);

    /// <summary>A symbol at a past time. Like every symbol, it becomes plain nodes when the model is built.</summary>
    internal sealed record Earlier(Symbol Operand, Expr Lag) : Symbol($"{Operand.Name}(t - {ExprText.Print(Lag, ExprText.Level.Product)})");
}

/// <summary>What a state holds.</summary>
public enum StateKind
{
    /// <summary>A population without the disease.</summary>
    Healthy,

    /// <summary>A population that is part of the disease.</summary>
    Infected,

    /// <summary>No population, such as a random transmission rate. It may be negative.</summary>
    Environment,

    /// <summary>A record of something, such as the cases so far. It holds nobody.</summary>
    Counter,
}

/// <summary>A compartment, or another quantity that moves.</summary>
public sealed record State : Symbol
{
    /// <summary>A state with its value at time 0, which may be a formula in parameters.</summary>
    public State(string name, Expr start, StateKind kind = StateKind.Healthy)
        : base(name)
    {
        Start = start ?? throw new ArgumentNullException(nameof(start));
        Kind = kind;
    }

    /// <summary>Its value at time 0.</summary>
    public Expr Start { get; }

    /// <summary>What it holds.</summary>
    public StateKind Kind { get; }

    /// <summary>Its value before time 0, as a formula of the time. Unless given, it is the start.</summary>
    public Expr? History { get; init; }
}

/// <summary>A value or a formula with a name. Settings, sweeps and fits can change it.</summary>
public sealed record Parameter : Symbol
{
    /// <summary>One number, or a formula.</summary>
    public Parameter(string name, Expr value)
        : base(name) => Value = value ?? throw new ArgumentNullException(nameof(value));

    /// <summary>One number for each regime.</summary>
    public Parameter(string name, IEnumerable<double> values)
        : this(name, Of([.. values])) { }

    /// <summary>What it stands for.</summary>
    public Expr Value { get; }
}

/// <summary>A random number that is drawn afresh at each jump.</summary>
public sealed record JumpMark : Symbol
{
    /// <summary>The law is uniform, normal or exponential.</summary>
    public JumpMark(string name, Law law)
        : base(name) => Law = law ?? throw new ArgumentNullException(nameof(law));

    /// <summary>Its law.</summary>
    public Law Law { get; }
}
