using System.Text.Json;

namespace Lowdim;

/// <summary>The members of an enum as model files spell them, such as <c>left-right</c>.</summary>
internal static class Choices
{
    public static string NameOf<TEnum>(TEnum choice)
        where TEnum : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static TEnum GetChoice<TEnum>(this ModelSection section, string key)
        where TEnum : struct, Enum =>
        Array.FindAll(Enum.GetValues<TEnum>(), choice => NameOf(choice) == section.GetString(key)) is [var found]
            ? found
            : throw section.Damaged(key, $"has the unknown value '{section.GetString(key)}'");
}
