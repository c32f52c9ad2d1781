namespace RainCast.Cli.Diagnosis;

internal sealed record Finding(string Check, string Status, string Detail, string? Remedy)
{
    public const string Ok = "ok";
    public const string Warning = "warning";
    public const string Failed = "failed";
}
