namespace RainCast.Core.Ensembles;

/// <summary>When ECMWF's ensembles run, and how far.</summary>
public static class RunSchedule
{
    public const int HoursBetweenRuns = 6;

    /// <summary>The steps of a whole run that a plan's windows need. Step 0 is not among them: every total starts at zero.</summary>
    public static List<int> Steps(string source, DateTime runTime, WindowPlan plan)
    {
        var last = source == Sources.Aifs || runTime.Hour % 12 == 0 ? 360 : 144;
        return [.. Enumerable.Range(1, last).Where(step => step % (source == Sources.Aifs || step > 144 ? 6 : 3) == 0 && plan.Uses(step))];
    }

    /// <summary>The leads of a whole run's windows.</summary>
    public static List<int> Leads(string source, DateTime runTime, WindowPlan plan)
    {
        var steps = Steps(source, runTime, plan);
        return steps.FindAll(step => step == plan.WindowHours || steps.Contains(step - plan.WindowHours));
    }

    /// <summary>The run times in [from, until), oldest first.</summary>
    public static IEnumerable<DateTime> Between(DateTime from, DateTime until)
    {
        for (var time = from.Date; time < until; time = time.AddHours(HoursBetweenRuns))
        {
            if (time >= from)
                yield return time;
        }
    }
}
