namespace Lowdim.Formats;

/// <summary>Warns of options that a file's format ignores, since whoever gave them expects an effect.</summary>
internal static class UnusedOptions
{
    public static void Warn(InputFile input, string format, ReadOptions options)
    {
        bool isTable = format is "csv" or "tsv" or "table" or "xlsx";
        Check(Setting.Separator, options.Separator is not null, isTable && format != "xlsx");
        Check(Setting.DecimalComma, options.DecimalComma is not null, isTable);
        Check(Setting.Header, options.Header is not null, isTable);
        Check(Setting.Skip, options.SkipLines is not null, isTable);
        Check(Setting.Sheet, options.Sheet is not null, format == "xlsx");
        Check(Setting.Array, options.ArrayName is not null, isTable
            || format is "npz" or "hdf5" or "parquet" or "arrow" or "jsonl" or "safetensors");
        Check(Setting.IndexBase, options.IndexBase is not null, format == "svmlight");
        Check(Setting.Width, options.Width is not null, format == "svmlight");

        void Check(Setting setting, bool given, bool applies)
        {
            if (given && !applies)
            {
                input.Notes.Warn("no-effect", $"{setting} has no effect on the {format} format");
            }
        }
    }
}
