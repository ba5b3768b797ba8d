namespace Epi.Reports;

/// <summary>Results as the JSON that <c>epi --json</c> prints. A number that is not finite is <c>null</c>.</summary>
public static class Json
{
    /// <summary>The threshold, with the critical value if it was sought.</summary>
    public static string Of(Threshold threshold, CriticalValues? critical = null) => Text(threshold, each => JsonShapes.Of(each, critical));

    /// <summary>A model's long run. An eigenvalue is its real part and its imaginary part.</summary>
    public static string Of(Endemic endemic) => Text(endemic, JsonShapes.Of);

    /// <summary>How a model was read.</summary>
    public static string Of(Explanation explanation) => Text(explanation, JsonShapes.Of);

    /// <summary>An ensemble's summary.</summary>
    public static string Of(Simulation simulation) => Text(simulation, JsonShapes.Of);

    /// <summary>The findings of a validation or a search for counterexamples.</summary>
    public static string Of(params IEnumerable<Validation> validations) => Text(validations, JsonShapes.Of);

    /// <summary>A sweep's rows.</summary>
    public static string Of(Sweep sweep) => Text(sweep, JsonShapes.Of);

    /// <summary>A likelihood.</summary>
    public static string Of(Likelihood likelihood) => Text(likelihood, JsonShapes.Of);

    /// <summary>A maximum, with its intervals and its prediction.</summary>
    public static string Of(MaximumFit fit) => Text(fit, JsonShapes.Of);

    /// <summary>A posterior's summaries and its prediction, without the draws.</summary>
    public static string Of(Posterior posterior) => Text(posterior, JsonShapes.Of);

    private static string Text<T>(T result, Func<T, object> shape)
    {
        ArgumentNullException.ThrowIfNull(result);
        return JsonText.Of(shape(result));
    }
}
