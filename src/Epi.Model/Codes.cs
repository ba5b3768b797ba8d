namespace Epi.Model;

/// <summary>The code of every diagnostic. A test holds this list against docs/language.md.</summary>
internal static class Codes
{
    public const string Encoding = "E001";
    public const string Character = "E002";
    public const string Syntax = "E003";
    public const string Ambiguous = "E004";
    public const string DecimalComma = "E005";
    public const string UnknownName = "E006";
    public const string Duplicate = "E007";
    public const string Differential = "E008";
    public const string Missing = "E009";
    public const string Circular = "E010";
    public const string NotConstant = "E011";
    public const string BadValue = "E012";
    public const string RegimeCount = "E013";
    public const string Generator = "E014";
    public const string Limit = "E015";
    public const string Unsupported = "E016";
    public const string NoThreshold = "E017";
    public const string Setting = "E018";
    public const string File = "E019";
    public const string Shard = "E020";
    public const string Internal = "E021";
    public const string Table = "E022";
    public const string NoFit = "E023";
    public const string Outflow = "W001";
    public const string Noise = "W002";
    public const string Unused = "W003";
    public const string NoDiseaseFreeState = "W004";
    public const string NegativeRate = "W005";
    public const string Jump = "W006";
    public const string CodePage = "W007";
    public const string StepError = "W008";
    public const string FailedPaths = "W009";
    public const string Unbounded = "W010";
    public const string ReadAs = "W011";
    public const string ValuesDiffer = "W012";
    public const string ConstantAsRate = "W013";
    public const string MixedUnits = "W014";
    public const string DoubtfulFit = "W015";
}
