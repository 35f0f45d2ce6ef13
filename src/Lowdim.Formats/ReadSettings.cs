namespace Lowdim.Formats;

/// <summary>The options of reading and writing that diagnostics point to, beyond those that the core knows.</summary>
internal static class ReadSettings
{
    extension(Setting)
    {
        public static Setting Format => new("ReadOptions.Format");
        public static Setting Transpose => new("ReadOptions.Transpose");
        public static Setting Encoding => new("ReadOptions.Encoding");
        public static Setting Array => new("ReadOptions.ArrayName");
        public static Setting IndexBase => new("ReadOptions.IndexBase");
        public static Setting Width => new("ReadOptions.Width");
        public static Setting Separator => new("ReadOptions.Separator");
        public static Setting DecimalComma => new("ReadOptions.DecimalComma");
        public static Setting Header => new("ReadOptions.Header");
        public static Setting Skip => new("ReadOptions.SkipLines");
        public static Setting Sheet => new("ReadOptions.Sheet");
        public static Setting Text => new("ReadOptions.TextFields", Form: Setting.ValueForm.List);
        public static Setting OutputFormat => new("WriteOptions.Format");
        public static Setting LabelsId => new("idColumn");
        public static Setting LabelsColumn => new("labelColumn");
    }
}
