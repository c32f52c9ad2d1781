using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using RainCast.Core;

namespace RainCast.Web.Api;

/// <summary>Answers every fault as problem details (RFC 9457), and tells a caller nothing of our insides.</summary>
internal sealed partial class Problems(ILogger<Problems> log) : IMiddleware
{
    public static BadHttpRequestException NotFound(string detail) => new(detail, StatusCodes.Status404NotFound);

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'";
        string? detail = null;
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            (context.Response.StatusCode, detail) = error switch
            {
                BadHttpRequestException refusal => (refusal.StatusCode, refusal.Message),
                BadInputException => (StatusCodes.Status400BadRequest, error.Message),
                _ => (StatusCodes.Status503ServiceUnavailable, "The request could not be served. The worker's log has the cause."),
            };
            if (context.Response.StatusCode >= 500)
                LogFailed(error);
        }

        if (context.Response.StatusCode == StatusCodes.Status401Unauthorized)
            context.Response.Headers.WWWAuthenticate = "Bearer";
        if (context.Response is { StatusCode: >= 400, HasStarted: false })
            await Results.Problem(detail, statusCode: context.Response.StatusCode).ExecuteAsync(context);
    }

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private partial void LogFailed(Exception error);
}
