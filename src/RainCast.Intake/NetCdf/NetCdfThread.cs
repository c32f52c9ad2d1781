using System.Collections.Concurrent;

namespace RainCast.Intake.NetCdf;

/// <summary>
/// libnetcdf is not thread-safe, and HDF5 floods standard error from any thread but the first. So one thread makes every call.
/// </summary>
internal static class NetCdfThread
{
    private static readonly BlockingCollection<Action> Work = Start();

    public static void Run(Action calls)
    {
        var done = new TaskCompletionSource();
        Work.Add(() =>
        {
            try
            {
                calls();
                done.SetResult();
            }
            catch (Exception error)
            {
                done.SetException(error);
            }
        });
        done.Task.GetAwaiter().GetResult();
    }

    private static BlockingCollection<Action> Start()
    {
        BlockingCollection<Action> work = [];
        new Thread(() =>
        {
            foreach (var calls in work.GetConsumingEnumerable())
                calls();
        })
        {
            IsBackground = true,
            Name = "libnetcdf",
        }.Start();
        return work;
    }
}
