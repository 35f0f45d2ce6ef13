namespace Lowdim.Formats;

/// <summary>Text with one row a line. Reading finds the separator from the content, whatever the name says.</summary>
/// <param name="name">Its name.</param>
/// <param name="separator">What is written between cells, or null for the form that is only read.</param>
/// <param name="extensions">Its file names' endings.</param>
internal sealed class TableFormat(string name, char? separator, params string[] extensions) : FileFormat(name, extensions)
{
    public override bool IsText => true;

    public override WriteAbilities? Writes => separator is null ? null : WriteAbilities.Ids | WriteAbilities.Labels;

    /// <summary>Whether the bytes are free of the control codes that no text has.</summary>
    public static bool IsPlainText(ReadOnlySpan<byte> head) => !head.ContainsAnyInRange((byte)0, (byte)8);

    public override bool Recognizes(ReadOnlySpan<byte> head) => separator is null && IsPlainText(head);

    public override FormatReader Open(InputFile input, ReadRequest request) => new TableReader(input, request);

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new TableWriter<T>(stream, (byte)separator!.Value, options);
}
