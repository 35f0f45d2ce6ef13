using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>
/// PCA in the feature space of a kernel (Schoelkopf, Smola and Mueller): the leading eigenvectors of H K H. With fewer landmarks
/// than rows, K is replaced by its Nystrom approximation from their columns (Williams and Seeger).
/// </summary>
public sealed partial class KernelPca : Transform
{
    internal const string TypeName = "kernel-pca";

    private readonly KernelColumns _columns;
    private readonly Axes _axes;
    private readonly double[] _kernelMean;
    private readonly double[] _eigenvalues;
    private readonly Scorer _scorer;

    private KernelPca(KernelColumns columns, Axes axes, double[] kernelMean, double[] eigenvalues)
        : base(columns.Landmarks.Columns, axes.Outputs)
    {
        (_columns, _axes, _kernelMean, _eigenvalues) = (columns, axes, kernelMean, eigenvalues);
        _scorer = new(axes, kernelMean, [.. eigenvalues.Select(_ => 1.0)], sketch: null);
    }

    /// <summary>The kernel.</summary>
    public KernelKind Kernel => _columns.Kind;

    /// <summary>The kernel's gamma, as given or as chosen.</summary>
    public double Gamma => _columns.Gamma;

    /// <summary>The number of rows that were fitted.</summary>
    public long TrainingRows { get; private init; }

    /// <summary>The number of rows that the model keeps. If it equals <see cref="TrainingRows"/>, the result is exact.</summary>
    public int Landmarks => _columns.Landmarks.Rows;

    /// <summary>The eigenvalues of H K H, each the sum of a component's squared scores.</summary>
    public IReadOnlyList<double> Eigenvalues => _eigenvalues.AsReadOnly();

    /// <summary>The share of the trace of K that the landmarks miss. No eigenvalue is too low by more than this times the rows.</summary>
    public double MissedShare { get; private init; }

    /// <summary>As <see cref="Pca.Residual"/>, for the matrix that was decomposed.</summary>
    public double Residual { get; private init; }

    /// <summary>What fitting found that the user should know. It is not saved.</summary>
    public IReadOnlyList<string> Warnings => Diagnostic.MessagesOf(Diagnostics);

    /// <summary>The same with their codes.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private init; } = [];

    internal override string ModelType => TypeName;

    /// <summary>Opens a kernel PCA that <see cref="Transform.Save(string)"/> or the command saved.</summary>
    /// <exception cref="LowdimException">The file is damaged, holds another model, or also scales its rows.</exception>
    public static KernelPca Load(string path) => LoadAlone(path, TypeName, Read);

    /// <summary>Always fails: a point of the feature space need not belong to any row.</summary>
    public override DenseMatrix<T> Invert<T>(RowMatrix<T> reduced, RunOptions? run = null) =>
        throw new LowdimException("Kernel PCA has no inverse. Use pca if rows must be rebuilt.");

    /// <summary>Always fails: the transform is not linear.</summary>
    public override DenseMatrix<T> GetMatrixRows<T>(int firstRow, int count, RunOptions? run = null) =>
        throw new LowdimException("Kernel PCA is not linear, so no matrix expresses it.");

    internal static KernelPca Read(ModelReader model)
    {
        var section = model.GetSection(TypeName);
        var (inputs, count) = (section.GetInt32("inputs", min: 1), section.GetInt32("landmarks", 1, TopEigen.MaxSize));
        int outputs = section.GetInt32("components", 1, count);
        var kernel = section.GetChoice<KernelKind>("kernel");
        var columns = new KernelColumns(
            ReadLandmarks(model, section.GetBoolean("sparse"), count, inputs), kernel, section.GetDouble("gamma"));
        var axes = Axes.Read(model, Precision.NameOf<double>(), count, outputs);
        return new(columns, axes, model.ReadArray<double>("kernel_mean", count), model.ReadArray<double>("eigenvalues", outputs))
        {
            TrainingRows = section.GetInt64("rows", count),
            MissedShare = section.GetDouble("missed_share"),
            Residual = section.GetDouble("residual"),
        };
    }

    internal override void Write(ModelWriter model)
    {
        model.AddSection(TypeName, new JsonObject
        {
            ["inputs"] = Inputs,
            ["components"] = Outputs,
            ["kernel"] = Choices.NameOf(Kernel),
            ["gamma"] = Gamma,
            ["rows"] = TrainingRows,
            ["landmarks"] = Landmarks,
            ["sparse"] = _columns.Landmarks is SparseMatrix<double>,
            ["missed_share"] = MissedShare,
            ["residual"] = Residual,
        });
        _axes.Write(model);
        model.AddArray<double>("kernel_mean", _kernelMean);
        model.AddArray<double>("eigenvalues", _eigenvalues);
        if (_columns.Landmarks is SparseMatrix<double> sparse)
        {
            model.AddArray<int>("landmark_starts", sparse.RowStarts.ToArray());
            model.AddArray("landmark_indices", sparse.Indices);
            model.AddArray<double>("landmarks", sparse.Values);
        }
        else
        {
            model.AddArray<double>("landmarks", _columns.Landmarks.ToDense().Values, Landmarks, Inputs);
        }
    }

    internal override int EfficientRows<T>(RunOptions run) => RowSource.BlockRowsFor(Landmarks);

    internal override void ApplyBlock<T>(RowMatrix<T> rows, DenseMatrix<T> destination, long firstRow, RunOptions run)
    {
        Finite.Require(rows, firstRow);
        for (int first = 0, step = EfficientRows<T>(run); first < rows.Rows; first += step)
        {
            var part = rows.Slice(first, Math.Min(step, rows.Rows - first)).Copy<double>();
            var scores = DenseMatrix<double>.Uninitialized(part.Rows, Outputs);
            _scorer.Apply(_columns.Of(part, run.Silent), scores, firstRow + first, run.Silent);
            scores.In<double, T>().Values.CopyTo(destination.Slice(first, part.Rows).Values);
            run.Progress?.Report((double)(first + part.Rows) / rows.Rows);
        }
    }

    private static RowMatrix<double> ReadLandmarks(ModelReader model, bool sparse, int count, int inputs)
    {
        try
        {
            return sparse
                ? new SparseMatrix<double>(
                    inputs,
                    model.ReadArray<int>("landmark_starts", count + 1),
                    model.ReadArray<int>("landmark_indices"),
                    model.ReadArray<double>("landmarks"))
                : new DenseMatrix<double>(count, inputs, model.ReadArray<double>("landmarks", count, inputs));
        }
        catch (ArgumentException)
        {
            throw model.Damaged("its landmarks are not a sparse matrix");
        }
    }
}
