using System.Numerics;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>Everything that determines a random map, with the defaults resolved and the limits checked.</summary>
internal sealed record MapSpec(ProjectionKind Kind, int Inputs, int Outputs, ulong Seed, double? Density, int? Nonzeros, long CacheBytes)
{
    public const int MaxOutputs = 1 << 20;

    private const int MaxRotatedInputs = 1 << 27;
    private const long MaxOrthogonalEntries = 1L << 28;
    private const long MaxSphericalEntries = 1L << 36;
    private const double MinDensity = 1e-9;

    /// <summary>The factor for entries of variance 1.</summary>
    public double UnitScale => 1 / Math.Sqrt(Outputs);

    /// <summary>The factor for unit directions.</summary>
    public double SubspaceScale => Math.Sqrt((double)Inputs / Outputs);

    public static MapSpec Resolve(ProjectionKind kind, int inputs, int outputs, ulong seed, ProjectionOptions options)
    {
        if (FindFault(kind, inputs, outputs, options) is { } fault)
        {
            throw new LowdimException(fault);
        }

        int nonzeros = Math.Min(outputs, Math.Max(8, (int)Math.Ceiling(Math.Sqrt(outputs) / 2)));
        return new(
            kind,
            inputs,
            outputs,
            seed,
            kind == ProjectionKind.VerySparse ? options.Density ?? (1 / Math.Sqrt(inputs)) : null,
            kind == ProjectionKind.Sparse ? options.Nonzeros ?? nonzeros : null,
            options.CacheBytes);
    }

    public static MapSpec Read(ModelSection section)
    {
        var kind = ProjectionKinds.FromName(section.GetString("kind")) ?? throw section.Damaged("kind", "is not a known kind");
        var options = new ProjectionOptions
        {
            Density = kind == ProjectionKind.VerySparse ? section.GetDouble("density") : null,
            Nonzeros = kind == ProjectionKind.Sparse ? section.GetInt32("nonzeros") : null,
        };
        var (inputs, outputs) = (section.GetInt32("inputs"), section.GetInt32("outputs"));
        return FindFault(kind, inputs, outputs, options) is { } fault
            ? throw section.Damaged("kind", $"has impossible settings ({fault.TrimEnd('.')})")
            : Resolve(kind, inputs, outputs, section.GetUInt64("seed"), options);
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject { ["kind"] = Kind.Name(), ["inputs"] = Inputs, ["outputs"] = Outputs, ["seed"] = Seed };
        if (Density is { } density)
        {
            json["density"] = density;
        }

        if (Nonzeros is { } nonzeros)
        {
            json["nonzeros"] = nonzeros;
        }

        return json;
    }

    public LinearMap<T> CreateMap<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => Kind switch
        {
            ProjectionKind.Gaussian => new GaussianMap<T>(this),
            ProjectionKind.Spherical => new SphericalMap<T>(this),
            ProjectionKind.Orthogonal => new OrthogonalMap<T>(this),
            ProjectionKind.Sign => new SignMap<T>(this),
            ProjectionKind.Achlioptas => new AchlioptasMap<T>(this),
            ProjectionKind.VerySparse => new VerySparseMap<T>(this),
            ProjectionKind.Sparse => new SparseMap<T>(this),
            ProjectionKind.Hadamard => new HadamardMap<T>(this),
            ProjectionKind.Fjlt => new FjltMap<T>(this),
            ProjectionKind.Sample => new SampleMap<T>(this),
            _ => new CauchyMap<T>(this),
        };

    private static string? FindFault(ProjectionKind kind, int d, int k, ProjectionOptions options) => kind.Name() switch
    {
        _ when d < 1 => $"A projection needs at least one input column, not {d}.",
        _ when k is < 1 or > MaxOutputs => $"k must be from 1 to {MaxOutputs}, not {k}.",
        var name when kind.PicksSubspace() && k > d =>
            $"The {name} kind gives at most as many columns as it takes, and k = {k} is more than {d}. Use a smaller k.",
        var name and ("hadamard" or "fjlt") when d > MaxRotatedInputs =>
            $"The {name} kind rotates whole rows and takes up to {MaxRotatedInputs} columns, not {d}. Use the sparse kind.",
        "orthogonal" when (long)d * k > MaxOrthogonalEntries =>
            $"The orthogonal kind holds its matrix, of up to 2^28 entries, not {d} x {k}. Use the hadamard or gaussian kind.",
        "spherical" when (long)d * k > MaxSphericalEntries =>
            $"The spherical kind visits its whole matrix, of up to 2^36 entries, not {d} x {k}. Use the gaussian kind.",
        var name and not "very-sparse" when options.Density is not null => $"Only the very-sparse kind has a density, not {name}.",
        var name and not "sparse" when options.Nonzeros is not null => $"Only the sparse kind has nonzeros, not {name}.",
        _ when options.Density is { } density and not (>= MinDensity and <= 1) =>
            FormattableString.Invariant($"The density must be from 1e-9 to 1, not {density}."),
        _ when options.Nonzeros < 1 || options.Nonzeros > k => $"Nonzeros must be from 1 to k = {k}, not {options.Nonzeros}.",
        _ => null,
    };
}
