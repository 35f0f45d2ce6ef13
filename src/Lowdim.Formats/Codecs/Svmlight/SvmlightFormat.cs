namespace Lowdim.Formats;

/// <summary>The sparse text format of SVMlight and LIBSVM: a label, then <c>index:value</c> pairs.</summary>
internal sealed class SvmlightFormat() : FileFormat("svmlight", ".svm", ".svmlight", ".libsvm")
{
    public override bool IsText => true;

    public override WriteAbilities? Writes => WriteAbilities.Sparse | WriteAbilities.Labels;

    /// <summary>Whether a label is a number, or several joined by commas, which is all that other programs take.</summary>
    public static bool IsNumericLabel(ReadOnlySpan<byte> label)
    {
        foreach (var part in label.Split((byte)','))
        {
            if (!NumberText.TryParse(label[part], out double _))
            {
                return false;
            }
        }

        return true;
    }

    public override bool Recognizes(ReadOnlySpan<byte> head)
    {
        // The first line with more than a label decides. The head may end inside a pair, so only two are looked at.
        foreach (var range in head.SplitAny((byte)'\n', (byte)'\r'))
        {
            var line = new SvmlightLine(head[range]);
            if (line.Next() is { IsEmpty: false } pair)
            {
                return IsPair(pair) && (line.Next() is var second && (second.IsEmpty || IsPair(second)));
            }

            if (!line.Label.IsEmpty && !IsNumericLabel(line.Label))
            {
                return false;
            }
        }

        return false;
    }

    public override FormatReader Open(InputFile input, ReadRequest request) => new SvmlightReader(input, request);

    public override FormatWriter<T> CreateWriter<T>(Stream stream, string path, WriteOptions options) =>
        new SvmlightWriter<T>(stream, path, options.Columns);

    private static bool IsPair(ReadOnlySpan<byte> token) =>
        SvmlightLine.Split(token, out var value) >= 0 && NumberText.TryParseCell(value, out double _);
}
