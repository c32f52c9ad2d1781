using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using RainCast.Storage;
using RainCast.Web.Api;
using RainCast.Web.Page;

namespace RainCast.Web;

public static class WebSetup
{
    private const string PerCaller = "per-caller";

    public static IServiceCollection AddApi(this IServiceCollection services, ApiOptions options, ForecastPlan plan) =>
        services
            .AddSingleton(options)
            .AddSingleton(plan)
            .AddSingleton<ApiKeys>()
            .AddSingleton<RunCache>()
            .AddSingleton<CacheWarmer>()
            .AddHostedService(provider => provider.GetRequiredService<CacheWarmer>())
            .AddSingleton<Problems>()
            .AddRouting()
            .Configure<KestrelServerOptions>(server =>
                (server.Limits.MaxRequestBodySize, server.AddServerHeader) = (options.MaxBodyKB << 10, false)
            )
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
            {
                (json.SerializerOptions.Encoder, json.SerializerOptions.NumberHandling) = (
                    Documents.Compact.Encoder,
                    Documents.Compact.NumberHandling
                );
                foreach (var converter in Documents.Compact.Converters)
                    json.SerializerOptions.Converters.Add(converter);
            })
            .AddRateLimiter(limiter =>
            {
                limiter.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
                limiter.OnRejected = (rejected, _) =>
                {
                    rejected.HttpContext.Response.Headers.RetryAfter = "60";
                    return ValueTask.CompletedTask;
                };
                limiter.AddPolicy(PerCaller, context =>
                    RateLimitPartition.GetFixedWindowLimiter(context.RequestServices.GetRequiredService<ApiKeys>().CallerOf(context), _ =>
                        new() { PermitLimit = options.RequestsPerMinute, Window = TimeSpan.FromMinutes(1) }
                    )
                );
            })
            .AddOpenApi(api =>
                api.AddDocumentTransformer(
                    (document, _, _) =>
                    {
                        (document.Info, document.Servers) = (new OpenApiInfo { Title = "RainCast.Ops", Version = "1" }, []);
                        document.AddComponent<IOpenApiSecurityScheme>(
                            "key",
                            new OpenApiSecurityScheme
                            {
                                Type = SecuritySchemeType.ApiKey,
                                In = ParameterLocation.Header,
                                Name = ApiKeys.Header,
                            }
                        );
                        // Some routes need the key, and others answer differently with it.
                        document.Security =
                        [
                            new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("key", document)] = [] },
                            [],
                        ];
                        return Task.CompletedTask;
                    }
                )
            );

    public static void MapApi(this WebApplication app)
    {
        UseTrustedProxies(app, app.Services.GetRequiredService<ApiOptions>().ProxyNetworks());
        app.UseMiddleware<Problems>().UseRouting().UseRateLimiter();
        var v1 = app.MapGroup("/v1")
            .RequireRateLimiting(PerCaller)
            .WithTags("RainCast")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status404NotFound);
        ForecastRoutes.Map(v1);
        FallenRoutes.Map(v1);
        AlertRoutes.Map(v1);
        SubscriptionRoutes.Map(v1);
        app.MapOpenApi("/{documentName}/openapi.json").RequireRateLimiting(PerCaller);
        PageRoutes.Map(app);
    }

    // The client is the last address in X-Forwarded-For that is no trusted proxy. What stands before it is the client's own claim.
    private static void UseTrustedProxies(WebApplication app, List<System.Net.IPNetwork> proxies)
    {
        // With an empty list, the middleware would trust everyone.
        if (proxies.Count == 0)
            return;
        var forwarding = new ForwardedHeadersOptions { ForwardedHeaders = ForwardedHeaders.XForwardedFor, ForwardLimit = null };
        forwarding.KnownProxies.Clear();
        forwarding.KnownIPNetworks.Clear();
        proxies.ForEach(forwarding.KnownIPNetworks.Add);
        app.UseForwardedHeaders(forwarding);
    }
}
