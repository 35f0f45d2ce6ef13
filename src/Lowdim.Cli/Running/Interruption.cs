using System.Runtime.InteropServices;

namespace Lowdim.Cli;

/// <summary>
/// Turns Ctrl-C and its kin into cancellation. A run that does not stop by itself, such as one that waits on a silent
/// pipe, has its unfinished outputs removed and is ended.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private const int GraceMilliseconds = 1000;
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly CancellationTokenSource _source = new();
    private readonly List<PosixSignalRegistration> _signals = [];
    private readonly List<IDisposable> _outputs = [];

    public CancellationToken Token => _source.Token;

    public static Interruption OnSignals()
    {
        var interruption = new Interruption();
        interruption._signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, interruption.OnSignal));
        interruption._signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, interruption.OnSignal));
        interruption._signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGHUP, interruption.OnSignal));
        if (!OperatingSystem.IsWindows())
        {
            // Ignored, it lets the write fail, which gives a message and removes the output.
            // The handler runs later, on another thread, so it must outlive the run: without it the signal would end the process.
            GCHandle.Alloc(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
        }

        return interruption;
    }

    public void Cancel() => _source.Cancel();

    /// <summary>Has <paramref name="output"/> disposed if the process must be ended by force.</summary>
    public void Guard(IDisposable output)
    {
        lock (_outputs)
        {
            _outputs.Add(output);
        }
    }

    // The token source stays usable, as a signal can arrive at any time.
    public void Dispose() => _signals.ForEach(signal => signal.Dispose());

    private void OnSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Cancel();
        new Thread(EndByForce) { IsBackground = true }.Start();
    }

    private void EndByForce()
    {
        Thread.Sleep(GraceMilliseconds);
        lock (_outputs)
        {
            try
            {
                _outputs.ForEach(output => output.Dispose());
            }
            finally
            {
                Environment.Exit(ExitCode.Interrupted);
            }
        }
    }
}
