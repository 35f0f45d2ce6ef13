namespace Lowdim.Formats;

/// <summary>Warns of options that a file's format ignores, since whoever gave them expects an effect.</summary>
internal static class UnusedOptions
{
    public static void Warn(InputFile input, string format, ReadOptions options)
    {
        bool isTable = format is "csv" or "tsv" or "table" or "xlsx";
        Check("--separator", options.Separator is not null, isTable && format != "xlsx");
        Check("--decimal", options.DecimalComma is not null, isTable);
        Check("--header", options.Header is not null, isTable);
        Check("--skip", options.SkipLines is not null, isTable);
        Check("--sheet", options.Sheet is not null, format == "xlsx");
        Check("--array", options.ArrayName is not null, isTable || format is "npz" or "hdf5" or "parquet" or "arrow" or "jsonl");
        Check("--index-base", options.IndexBase is not null, format == "svmlight");
        Check("--width", options.Width is not null, format == "svmlight");

        void Check(string flag, bool given, bool applies)
        {
            if (given && !applies)
            {
                input.Notes.Warn($"{flag} has no effect on the {format} format");
            }
        }
    }
}
