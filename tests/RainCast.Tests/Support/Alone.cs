namespace RainCast.Tests.Support;

/// <summary>Tests that measure or disturb the whole process, and so run with no other.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class Alone
{
    public const string Name = "alone";
}
