using System.Numerics;

namespace Lowdim.Cli;

internal sealed class ExportCommand : Subcommand
{
    public const string Job = "Write the d x k matrix M of a linear model, for which output = (input - mean) M.";

    // Rotated kinds make a block of any height at the same cost, so blocks are large.
    private const int BlockValues = 1 << 22;

    private readonly ModelArgument _model = new();
    private readonly OutputFlags _output = new();
    private readonly SideFileFlag _mean = new("--save-mean", "FILE", "Also write the mean, as one row. It is zero if the model has none.");
    private readonly PrecisionFlag _dtype = new("for a PCA the one that it was saved in, else float32");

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
        using var files = new SideFiles(invocation);
        files.StartData(_mean);
        var model = _model.Load(invocation);
        var form = model.ToLinearForm();
        if (form.Mean is not null && files[_mean] is null)
        {
            invocation.Warn("mean-not-exported", "This model subtracts a mean before the matrix applies. --save-mean FILE writes it.");
        }

        // Only a PCA stores its matrix. A projection is made from its seed, in either precision.
        bool useDouble = _dtype.ReadUseDouble(invocation) ?? (model.Transform as Pca)?.Axes.TypeName == Precision.NameOf<double>();
        long rows = useDouble ? Export<double>(invocation, form, files) : Export<float>(invocation, form, files);
        OutputFlags.Summarize(invocation, path, rows, form.Columns, PrecisionFlag.NameOf(useDouble), (rows, form.Columns));
        return ExitCode.Done;
    }

    private long Export<T>(Invocation invocation, LinearForm form, SideFiles files)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int inputs = (int)form.Rows!.Value;
        files.Write<T>(
            _mean,
            new(inputs) { Rows = 1 },
            () => [new(new DenseMatrix<double>(1, inputs, form.Mean?.ToArray() ?? new double[inputs]).Copy<T>())]);
        var run = invocation.Step("Exporting");
        var blocks = form.Read<T>(Math.Max(1, BlockValues / form.Columns), run);
        return _output.Write(invocation, new(form.Columns) { Rows = form.Rows }, blocks, run, files.All);
    }
}
