using RainCast.Cli;
using RainCast.Intake.Isolation;

return args is [ReaderChild.Argument, var job, var order, var reply]
    ? ReaderChild.Run(job, order, reply)
    : await CommandLine.RunAsync(args, Console.Out, Console.Error);
