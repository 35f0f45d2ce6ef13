namespace Lowdim.Formats;

/// <summary>Calls a library that parses a file. Such libraries answer damage with any type of exception.</summary>
internal sealed class LibraryCall(InputFile input, string format)
{
    /// <summary>Waits for an asynchronous call on the thread pool, so that a caller's UI thread cannot deadlock it.</summary>
    public static void Wait(Func<Task> call) => Task.Run(call).GetAwaiter().GetResult();

    /// <inheritdoc cref="Wait"/>
    public static TResult Wait<TResult>(Func<Task<TResult>> call) => Task.Run(call).GetAwaiter().GetResult();

    public TResult Run<TResult>(Func<TResult> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (LowdimException or OperationCanceledException))
        {
            string detail = error.GetBaseException().Message.Split('\r', '\n')[0].TrimEnd('.');
            throw input.Damaged(
                $"it cannot be read as {format} ({Excerpt.Within(detail, longest: 120)}). "
                + $"It is cut short, damaged or saved with a rare feature: copy it again, or save it with the default settings.",
                error);
        }
    }
}
