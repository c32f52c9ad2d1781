using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RainCast.Alerting.Runs;
using RainCast.Core.Ensembles;

namespace RainCast.Web.Api;

/// <param name="Basis"><c>gauge</c>, <c>forecast</c> or <c>gauge-and-forecast</c>.</param>
internal sealed record FallenWindow(DateTime Start, DateTime End, double Mm, string Basis);

internal sealed record FallenAnswer(string StationId, IReadOnlyList<FallenWindow> Windows);

internal static class FallenRoutes
{
    public const int LookBackHours = 72;

    public static void Map(RouteGroupBuilder v1) =>
        v1.MapGet("/stations/{id}/fallen", FallenAsync)
            .WithSummary(
                "The rain that has fallen at a station since 72 h before a run, as the alerts count it. Unknown hours are left out."
            );

    private static async Task<FallenAnswer> FallenAsync(
        string id,
        string? run,
        RunCache runs,
        TimelineLoader timelines,
        TimeProvider clock,
        CancellationToken cancel
    )
    {
        var manifest = await runs.ManifestAsync(run, cancel);
        var runTime = manifest.Run.RunTime;
        var lastTime = RunAges.IsCaseStudy(runTime, manifest.PublishedAt) ? runTime : runTime + RunAges.OldestLive;
        var now = clock.GetUtcNow() < lastTime ? clock.GetUtcNow() : lastTime;
        var timeline = await timelines.OfRunAsync(manifest, LookBackHours, now.UtcDateTime, cancel)
            ?? throw new InvalidDataException($"{manifest.Files[0].Key} in the store cannot be read.");
        var place = ForecastRoutes.PlaceOf(id, timeline.Stations);
        var windows = timeline
            .FallenAt(place, runTime.UtcDateTime.AddHours(-LookBackHours))
            .ConvertAll(window => new FallenWindow(
                window.Period.Start,
                window.Period.End,
                Math.Round(window.Rain.Mm, 1),
                window.Rain.Basis
            ));
        return new FallenAnswer(timeline.Stations[place].Id, windows);
    }
}
