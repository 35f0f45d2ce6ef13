using System.Numerics;
using Lowdim.Formats;

namespace Lowdim.Cli;

internal sealed class ExportCommand : Subcommand
{
    public const string Job = "Write the d x k matrix M of a linear model, for which output = (input - mean) M.";

    // Rotated kinds make a block of any height at the same cost, so blocks are large.
    private const int BlockValues = 1 << 22;

    private readonly ModelArgument _model = new();
    private readonly OutputFlags _output = new();
    private readonly SideFileFlag _mean = new("--mean", "FILE", "Also write the mean, as one row. It is zero if the model has none.");
    private readonly ChoiceFlag _dtype = new("--dtype", "The precision. Default: float32.", ["float32", "float64"]);

    public ExportCommand()
        : base(
            "export",
            Job,
            "lowdim export map.lowdim -o matrix.npy")
    {
        Add(_model);
        _output.AddTo(this);
        Add(_mean);
        Add(_dtype);
        AddSharedFlags();
    }

    public override int Run(Invocation invocation)
    {
        string path = _output.Claim(invocation)!;
        using var mean = _mean.Start(invocation);
        var form = _model.Load(invocation).ToLinearForm();
        if (form.Mean is not null && mean is null)
        {
            invocation.Warn("This model subtracts a mean before the matrix applies. --mean FILE writes it.");
        }

        bool useDouble = _dtype.Read(invocation) == 1;
        long rows = useDouble ? Export<double>(invocation, form, mean) : Export<float>(invocation, form, mean);
        OutputFlags.Summarize(invocation, path, rows, form.Columns, useDouble ? "float64" : "float32");
        return ExitCode.Done;
    }

    private long Export<T>(Invocation invocation, LinearForm form, AtomicFile? mean)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (mean is not null)
        {
            int inputs = (int)form.Rows!.Value;
            using var writer = DataWriter.Create<T>(mean.Stream, invocation.Get(_mean)!, new(inputs) { Rows = 1 });
            writer.Write(new(new DenseMatrix<double>(1, inputs, form.Mean?.ToArray() ?? new double[inputs]).Copy<T>()));
            writer.Commit();
        }

        var run = invocation.Step("Exporting");
        var blocks = form.Read<T>(Math.Max(1, BlockValues / form.Columns), run);
        return _output.Write(invocation, new(form.Columns) { Rows = form.Rows }, blocks, run, mean);
    }
}
