using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;
using RainCast.Core;

namespace RainCast.Web.Page;

/// <summary>The page's files, which are built into the assembly.</summary>
internal static class PageRoutes
{
    public static void Map(IEndpointRouteBuilder app)
    {
        var assembly = typeof(PageRoutes).Assembly;
        foreach (var name in assembly.GetManifestResourceNames())
        {
            var content = new MemoryStream();
            assembly.GetManifestResourceStream(name)?.CopyTo(content);
            var (bytes, type) = (
                content.ToArray(),
                Path.GetExtension(name) switch
                {
                    ".html" => "text/html",
                    ".css" => "text/css",
                    ".js" => "text/javascript",
                    _ => "application/json",
                }
            );
            var tag = new EntityTagHeaderValue($"\"{ContentHash.Sha256(bytes)[..16]}\"");
            app.MapGet(name == "index.html" ? "/" : $"/{name}", () => Results.Bytes(bytes, $"{type}; charset=utf-8", entityTag: tag))
                .ExcludeFromDescription();
        }
    }
}
