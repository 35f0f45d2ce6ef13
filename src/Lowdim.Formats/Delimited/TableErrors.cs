namespace Lowdim.Formats;

/// <summary>Errors that both the sample and the full reading of a table can meet.</summary>
internal static class TableErrors
{
    public static LowdimException LineTooLong(InputFile input, long line) => input.At($"line {line}").PastLimit(
        $"the record is longer than the limit of {Limits.LineBytes >> 20} MB. Is a quote left open?");

    public static string NameOf(byte separator) => (char)separator switch
    {
        ',' => "commas",
        ';' => "semicolons",
        '\t' => "tabs",
        ' ' => "spaces",
        var other => $"'{other}'",
    };
}
