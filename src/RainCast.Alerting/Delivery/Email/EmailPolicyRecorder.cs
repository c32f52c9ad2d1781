using Microsoft.Extensions.Logging;
using RainCast.Storage;

namespace RainCast.Alerting.Delivery.Email;

/// <summary>Records the worker's policy once, as soon as the store takes it.</summary>
internal sealed class EmailPolicyRecorder(EmailPolicyStore policies, TimeProvider clock, ILogger<EmailPolicyRecorder> log)
    : RepeatingService(TimeSpan.FromSeconds(30), "Recording the email settings", clock, log)
{
    private bool isRecorded;

    protected override async Task RunOnceAsync(CancellationToken cancel)
    {
        if (!isRecorded)
            await policies.RecordAsync(cancel);
        isRecorded = true;
    }
}
