namespace RainCast.Core;

/// <summary>A fault that the user can mend and a retry cannot. The message names the file or setting, and the cause.</summary>
public sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>
    /// MassTransit gives the base exception's message as a failed message's cause, and a library's own would not name the file.
    /// </summary>
    public override Exception GetBaseException() => this;
}
