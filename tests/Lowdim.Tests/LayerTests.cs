using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace Lowdim.Tests;

/// <summary>The library has one namespace, so the compiler cannot hold its folders in order. This reads the compiled code.</summary>
public sealed partial class LayerTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string[] Folders =
    [
        "", "Diagnostics", "Kernels", "Randomness", "Matrices", "Storage", "Data", "Preparing", "Projections",
        "Guarantees", "LowRank", "Quantization", "Neighbors", "Compressing", "Text", "Learning", "Models",
    ];

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value, code => code.OperandType);

    [Fact]
    public void AFolderUsesOnlyThoseBeforeIt()
    {
        var folders = FoldersOfTypes();
        var library = typeof(Projection).Assembly;
        string FolderOf(Type type) => type.DeclaringType is { } outer ? FolderOf(outer) : folders[type.Name.Split('`')[0]];
        bool IsOurs(Type type) => type.Assembly == library && type.Namespace?.Split('.')[0] == "Lowdim";

        var uses = library.GetTypes().Where(IsOurs)
            .SelectMany(user => UsedBy(user).SelectMany(PartsOf).Where(IsOurs), (user, used) => (User: user, Used: used)).ToArray();

        Assert.All(folders.Values, folder => Assert.Contains(folder, Folders));
        Assert.Contains((typeof(Model), typeof(KernelPca)), uses);

        // RowMatrix.AsSource is a released shortcut to the rows of Data.
        uses = [.. uses.Where(use => use.User != typeof(RowMatrix<>) || FolderOf(use.Used) != "Data")];
        Assert.Empty(uses.Where(use => Array.IndexOf(Folders, FolderOf(use.Used)) > Array.IndexOf(Folders, FolderOf(use.User)))
            .Select(use => $"{use.User} uses {use.Used.Name}").Distinct());
    }

    private static Dictionary<string, string> FoldersOfTypes()
    {
        string root = typeof(LayerTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(attribute => attribute.Key == "LibrarySource").Value!;
        return Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .SelectMany(path => Declaration().Matches(File.ReadAllText(path)), (path, match) => (
                match.Groups["name"].Value,
                Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar) is [var folder, _, ..] ? folder : ""))
            .Distinct().ToDictionary();
    }

    private static IEnumerable<Type?> UsedBy(Type type) =>
    [
        type.BaseType,
        .. type.GetInterfaces(),
        .. type.GetFields(Declared).Select(field => field.FieldType),
        .. type.GetMembers(Declared).OfType<MethodBase>().SelectMany(method => (Type?[])
        [
            (method as MethodInfo)?.ReturnType,
            .. method.GetParameters().Select(parameter => parameter.ParameterType),
            .. NamedInBody(method).Select(member => member as Type ?? member.DeclaringType),
        ]),
    ];

    private static IEnumerable<Type> PartsOf(Type? type) =>
        type is null || type.IsGenericParameter ? []
        : type.HasElementType ? PartsOf(type.GetElementType())
        : [type, .. type.GenericTypeArguments.SelectMany(PartsOf)];

    private static IEnumerable<MemberInfo> NamedInBody(MethodBase method)
    {
        const byte TwoByteCode = 0xFE;
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < code.Length;)
        {
            var operand = Operands[code[at++] is not TwoByteCode and var first ? first : (short)((TwoByteCode << 8) | code[at++])];
            if (operand is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType or OperandType.InlineTok)
            {
                yield return method.Module.ResolveMember(
                    BitConverter.ToInt32(code, at),
                    method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null)!;
            }

            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
                _ => 4,
            };
        }
    }

    [GeneratedRegex(
        @"^(public|internal)[a-z ]* (class|struct|interface|enum|record|delegate \S+) (?<name>[A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
