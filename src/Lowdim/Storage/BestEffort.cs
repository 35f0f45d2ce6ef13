namespace Lowdim;

/// <summary>For steps around a file, such as cleaning up, whose failure must neither end a run nor hide the error that ended it.</summary>
internal static class BestEffort
{
    public static void Run(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (NamedOutputStream.IsWriteFailure(error))
        {
        }
    }
}
