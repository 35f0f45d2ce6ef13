using System.Text.Json.Nodes;

namespace Lowdim;

public sealed partial class Quantizer
{
    internal const string TypeName = "quantizer";
    private const string SegmentsName = "quantizer_segments";
    private const int ShapeFields = 3;

    internal override string ModelType => TypeName;

    /// <summary>Opens a quantizer that <see cref="Transform.Save(string)"/> or the command saved.</summary>
    /// <exception cref="LowdimException">The file is damaged, holds another model, or also scales its rows.</exception>
    public static Quantizer Load(string path) => LoadAlone(path, TypeName, Read);

    internal static Quantizer Read(ModelReader file)
    {
        var section = file.GetSection(TypeName);
        int columns = section.GetInt32("columns", 1, MaxColumns), bits = section.GetInt32("bits", 1, MaxBits);
        int axes = section.GetInt32("axes", 0, columns);
        SegmentShape[] shapes = axes == 0
            ? [new(columns, bits)]
            : [.. file.ReadArray<int>(SegmentsName, section.GetInt32("segments", 1, MaxSegments), ShapeFields).Chunk(ShapeFields)
                .Select(fields => new SegmentShape(fields[0], fields[1], fields[2]))];
        if (shapes.Any(shape => shape is not { Columns: > 0, Bits: >= 0 and <= MaxBits, LengthBytes: 2 or 4 })
            || shapes.Sum(shape => (long)shape.Columns) != columns)
        {
            throw file.Damaged($"{SegmentsName}.npy does not fit the columns");
        }

        var basis = axes == 0 ? null : HouseholderBasis.Read(file, axes, columns);
        return new(bits, section.GetUInt64("seed"), CenterLine.Read(file, section, columns), basis, shapes)
        {
            Metric = (SearchMetric)section.GetChoice("metric", MetricNames.OfCodes),
        };
    }

    internal override void Write(ModelWriter model)
    {
        model.AddSection(TypeName, new JsonObject
        {
            ["columns"] = Inputs,
            ["bits"] = Bits,
            ["seed"] = Seed,
            ["center"] = Center.TypeName,
            ["axes"] = FittedAxes,
            ["segments"] = Segments.Length,
            ["metric"] = MetricNames.All[(int)Metric],
        });
        Center.Write(model);
        if (Basis is not null)
        {
            Basis.Write(model);
            int[] shapes = [.. Segments.SelectMany(part => new[] { part.Columns, part.Bits, part.Shape.LengthBytes })];
            model.AddArray<int>(SegmentsName, shapes, Segments.Length, ShapeFields);
        }
    }
}
