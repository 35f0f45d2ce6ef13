namespace Lowdim.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>A guarantee that was asked for does not hold.</summary>
    public const int GuaranteeFailed = 1;

    public const int BadInput = 2;

    public const int Interrupted = 130;

    /// <summary>The reader of an output went away. A shell reports the same for any tool that SIGPIPE ends.</summary>
    public const int ClosedPipe = 141;
}
