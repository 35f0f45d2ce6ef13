using Microsoft.ML;

namespace Lowdim.MLNet;

/// <summary>
/// Lowdim's transforms as steps of an ML.NET pipeline. Each takes a column of <see cref="float"/> vectors of known size, dense or
/// sparse, and gives dense ones of known size. A saved pipeline loads in any program that references this package.
/// </summary>
/// <remarks>A column or a value that does not suit a step is a <see cref="LowdimException"/> when the step meets it.</remarks>
/// <example><code>
/// var pipeline = ml.Transforms.LowdimProjection("Reduced", "Features", outputs: 256)
///     .Append(ml.BinaryClassification.Trainers.LinearSvm(featureColumnName: "Reduced"));
/// </code></example>
public static class LowdimCatalog
{
    /// <summary>A random <see cref="Projection"/>.</summary>
    /// <param name="catalog">The context's transforms.</param>
    /// <param name="outputColumnName">The column to add. It may have the name of the input, which it then hides.</param>
    /// <param name="inputColumnName">The column of vectors.</param>
    /// <param name="outputs">The size of the new vectors, k.</param>
    /// <param name="kind">By default that of <see cref="ProjectionKinds.Auto"/>, for which fitting reads the first rows.</param>
    /// <param name="seed">The seed of the map. The seed of the <see cref="MLContext"/> plays no part.</param>
    /// <param name="options">The less common settings.</param>
    public static IEstimator<ITransformer> LowdimProjection(
        this TransformsCatalog catalog, string outputColumnName, string inputColumnName, int outputs, ProjectionKind? kind = null,
        ulong seed = 0, ProjectionOptions? options = null) => new StepEstimator(catalog, outputColumnName, inputColumnName, column =>
            new(Projection.Create(kind ?? ProjectionKinds.Auto(column.Rows().IsSparse), column.Size, outputs, seed, options)));

    /// <summary>A <see cref="Pca"/> of the training rows. Fitting fails if the solver does not reach the tolerance.</summary>
    /// <param name="catalog">The context's transforms.</param>
    /// <param name="outputColumnName">The column to add. It may have the name of the input, which it then hides.</param>
    /// <param name="inputColumnName">The column of vectors.</param>
    /// <param name="options">The number of components or the share of the variance, and the method.</param>
    public static IEstimator<ITransformer> LowdimPca(
        this TransformsCatalog catalog, string outputColumnName, string inputColumnName, PcaOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new StepEstimator(catalog, outputColumnName, inputColumnName, column => new(FitPca(column, options)));
    }

    /// <summary>Random <see cref="FourierFeatures"/>, on which a linear trainer stands for a kernel machine.</summary>
    /// <param name="catalog">The context's transforms.</param>
    /// <param name="outputColumnName">The column to add. It may have the name of the input, which it then hides.</param>
    /// <param name="inputColumnName">The column of vectors.</param>
    /// <param name="outputs">The number of features, D.</param>
    /// <param name="gamma">By default the <see cref="KernelSample.MedianGamma"/> of the training rows.</param>
    /// <param name="options">The kernel, the form and the seed.</param>
    public static IEstimator<ITransformer> LowdimFourierFeatures(
        this TransformsCatalog catalog, string outputColumnName, string inputColumnName, int outputs, double? gamma = null,
        FourierOptions? options = null) => new StepEstimator(catalog, outputColumnName, inputColumnName, column =>
            new(FourierFeatures.Create(column.Size, outputs, gamma ?? MedianGamma(column, options ?? new()), options)));

    /// <summary>A model that is fitted already, with its preparation. Fitting the step only checks the column.</summary>
    /// <param name="catalog">The context's transforms.</param>
    /// <param name="outputColumnName">The column to add. It may have the name of the input, which it then hides.</param>
    /// <param name="inputColumnName">The column of vectors, whose slots are the model's columns in the model's order.</param>
    /// <param name="model">The model. A saved pipeline holds a copy.</param>
    public static IEstimator<ITransformer> LowdimModel(
        this TransformsCatalog catalog, string outputColumnName, string inputColumnName, Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return new StepEstimator(catalog, outputColumnName, inputColumnName, _ => model);
    }

    // A pipeline has nowhere to show a warning.
    private static Pca FitPca(VectorColumn column, PcaOptions options)
    {
        var pca = Pca.Fit<float>(column.Rows(), options);
        return pca.Converged ? pca : throw new LowdimException(
            FormattableString.Invariant($"The PCA of '{column.Name}' stopped at a residual of {pca.Residual:G2}, above the tolerance. ")
            + $"Raise {nameof(options.MaxIterations)} or {nameof(options.Tolerance)}, or ask for fewer components.");
    }

    private static double MedianGamma(VectorColumn column, FourierOptions options) =>
        KernelSample.Draw<float>(column.Rows(), options.Seed).MedianGamma(options.Kernel);
}
