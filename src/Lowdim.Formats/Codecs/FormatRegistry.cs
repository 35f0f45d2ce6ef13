namespace Lowdim.Formats;

/// <summary>All formats, and the choice among them: by name, else by extension, else by content.</summary>
internal static class FormatRegistry
{
    private const int HeadBytes = 1 << 16;

    /// <summary>Content is offered in this order, so formats with a signature come first and plain tables last.</summary>
    public static FileFormat[] All { get; } =
    [
        // Binary formats.
        new CompressedFormat(),
        new ExcelFormat(),
        new NpyFormat(),
        new NpzFormat(),
        new IdxFormat(),
        new ParquetFormat(),
        new ArrowFormat(),
        new Hdf5Format(),
        new PlinkFormat(),
        new VecsFormat("fvecs", 'f', 4),
        new VecsFormat("bvecs", 'u', 1),
        new VecsFormat("ivecs", 'i', 4),
        new SafetensorsFormat(),
        new BigAnnFormat("fbin", 'f', 4),
        new BigAnnFormat("f16bin", 'f', 2),
        new BigAnnFormat("u8bin", 'u', 1),
        new BigAnnFormat("i8bin", 'i', 1),
        new BigAnnFormat("ibin", 'i', 4),

        // Text formats.
        new MatrixMarketFormat(),
        new VcfFormat(),
        new EigenstratFormat(),
        new JsonFormat(),
        new ArffFormat(),
        new SvmlightFormat(),
        new WordVectorFormat("word2vec", hasCounts: true, ".vec", ".w2v"),
        new WordVectorFormat("glove", hasCounts: false, ".glove"),

        // Plain tables.
        new TableFormat("csv", ',', ".csv"),
        new TableFormat("tsv", '\t', ".tsv", ".tab"),
        new TableFormat("table", separator: null),
    ];

    public static FileFormat ForInput(InputFile input, ReadOptions options) =>
        options.Format is { } name ? Named(name) : ByExtension(input.Name) ?? ByContent(input, options);

    public static FileFormat ForOutput(string path, string? name)
    {
        var format = Find(path, name);
        string cause = format is null ? "the name does not tell the format"
            : format is CompressedFormat ? "a .lowdim file of rows holds codes, which only compressing makes"
            : $"{format.Name} is read but not written";
        return format?.Writes is not null ? format : throw Place.Of(path).Error(
            $"{cause}. End the name in one of "
            + $"{string.Join(", ", All.Where(f => f.Writes is not null).Select(f => f.Extensions[0]))}, "
            + $"or give {Setting.OutputFormat}.");
    }

    /// <summary>Whether an output's name, or else its path, asks for codes.</summary>
    public static bool NamesCodes(string path, string? name) => Find(path, name) is CompressedFormat;

    public static FileFormat? ByExtension(string path) => WithExtension(Path.GetExtension(Compression.WithoutExtension(path)));

    private static FileFormat? Find(string path, string? name) => name is not null ? Named(name) : ByExtension(path);

    private static FileFormat? WithExtension(string extension) =>
        Array.Find(All, format => format.Extensions.Contains(extension.ToLowerInvariant()));

    private static FileFormat Named(string name) =>
        Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? WithExtension("." + name)
        ?? throw new LowdimException(
            $"There is no format '{name}'. Choose from {string.Join(", ", All.Select(f => f.Name))}, lines, files.");

    private static FileFormat ByContent(InputFile input, ReadOptions options)
    {
        byte[] head = input.ReadHead(HeadBytes);
        byte[]? text = null;
        foreach (var format in All)
        {
            if (format.Recognizes(format.IsText ? text ??= TextInput.ReadHead(input, options, HeadBytes) : head))
            {
                input.Notes.Guess($"the content is in the {format.Name} format ({Setting.Format} overrides)");
                return format;
            }
        }

        throw input.Error(
            $"neither the name nor the content tells the format. Unpack it if it is zip, tar or xz, or give {Setting.Format}: "
            + $"{string.Join(", ", All.Select(format => format.Name))}.");
    }
}
