using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Lowdim.Cluster;
using Lowdim.Formats;

namespace Lowdim.Cli.Tests;

/// <summary>The libraries name their own options, and only the command names flags.</summary>
public sealed partial class DiagnosticTests : IDisposable
{
    private static readonly Assembly[] Libraries = [typeof(Projection).Assembly, typeof(DataFile).Assembly, typeof(Worker).Assembly];

    private static readonly Setting[] Settings =
    [
        .. Libraries.SelectMany(library => library.GetTypes()).Where(type => !type.IsNested)
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .Where(method => method.ReturnType == typeof(Setting) && method.GetParameters() is [])
            .Select(method => (Setting)method.Invoke(null, [])!),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void NoStringOfALibraryHoldsAFlag()
    {
        Assert.Contains(StringsOf(typeof(Application).Assembly), Flag().IsMatch);
        Assert.DoesNotContain(Libraries.SelectMany(StringsOf).Select(text => OtherProgram().Replace(text, "")), Flag().IsMatch);
    }

    [Fact]
    public void NoSettingIsFlattenedIntoAString()
    {
        foreach (var assembly in (Assembly[])[.. Libraries, typeof(Application).Assembly])
        {
            using var image = new PEReader(File.OpenRead(assembly.Location));
            var tables = image.GetMetadataReader();
            var formatters = Enumerable.Range(1, tables.GetTableRowCount(TableIndex.MethodSpec))
                .Select(row => MetadataTokens.GetToken(MetadataTokens.MethodSpecificationHandle(row)))
                .Select(token => (Token: token, Method: Resolve(assembly.ManifestModule, token)))
                .Where(call => call.Method?.DeclaringType == typeof(DefaultInterpolatedStringHandler))
                .ToLookup(call => call.Method!.GetGenericArguments()[0], call => BitConverter.GetBytes(call.Token));
            string[] Callers(Type formatted) =>
            [
                .. tables.MethodDefinitions.Select(tables.GetMethodDefinition)
                    .Where(method => method.RelativeVirtualAddress > 0 && formatters[formatted].Any(token =>
                        image.GetMethodBody(method.RelativeVirtualAddress).GetILContent().AsSpan().IndexOf(token) >= 0))
                    .Select(method =>
                        $"{tables.GetString(tables.GetTypeDefinition(method.GetDeclaringType()).Name)}.{tables.GetString(method.Name)}"),
            ];
            Assert.NotEmpty(Callers(typeof(int)));
            Assert.Empty(new[] { typeof(Setting), typeof(Phrase), typeof(Diagnostic) }.SelectMany(Callers));
        }
    }

    [Fact]
    public void EverySettingIsInTheLibraryAndHasAFlag()
    {
        string[] flags = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Interface", "flags.txt"));
        var members = Libraries.SelectMany(library => library.GetExportedTypes())
            .SelectMany(type => type.GetMembers(), (type, member) => (Type: type.Name, Member: member)).ToArray();
        HashSet<string?> names =
        [
            .. members.SelectMany(one => new[] { one.Member.Name, $"{one.Type}.{one.Member.Name}" }),
            .. members.Select(one => one.Member).OfType<MethodBase>().SelectMany(method => method.GetParameters(), (_, one) => one.Name),
            "double",
        ];
        Assert.InRange(Settings.Length, 50, 200);
        Assert.All(Settings, setting =>
        {
            Assert.Contains(setting.Name.Split(' ')[0], names);
            foreach (string flag in FlagWording.FlagFor(setting.Name).Split(' ').Where(word => word.StartsWith('-')))
            {
                Assert.Contains(flags, line => line.Split(' ', ':').Contains(flag));
            }
        });
    }

    [Fact]
    public void OneErrorIsWordedForEachCaller()
    {
        string path = _folder.Write("t.csv", "1,234;5\n2,500;6\n");
        var error = Assert.Throws<LowdimException>(() => DataFile.Open(path));
        Assert.Equal(("ambiguous", $"{path}, line 1, column 1"), (error.Diagnostic.Code, error.Diagnostic.Place));
        Assert.Equal(["'1,234'"], error.Diagnostic.Facts);
        Assert.EndsWith("Give ReadOptions.DecimalComma = false or ReadOptions.DecimalComma = true.", error.Message);
        Assert.EndsWith("Give --decimal point or --decimal comma.", _folder.Run("info @t.csv").Error.TrimEnd());
    }

    [Fact]
    public void JsonHasTheCodeOfEachWarning()
    {
        _folder.Write("t.csv", "a,b,kind\n1000000000,2,x\n1000000001,,x\n");
        var json = _folder.Run("convert @t.csv -o @t.npy --missing zero --json").Succeeds().Json;
        string?[] codes = [.. json.GetProperty("warning_codes").EnumerateArray().Select(code => code.GetString())];
        Assert.Equal(["left-out", "merged-values", "missing-values"], codes.AsEnumerable());
        Assert.Contains("--dtype float64", json.GetProperty("warnings")[1].GetString());
    }

    // A method whose type arguments are those of its caller cannot be resolved alone, and holds none of the types in question.
    private static MethodBase? Resolve(Module module, int token)
    {
        try
        {
            return module.ResolveMethod(token);
        }
        catch (Exception error) when (error is ArgumentException or BadImageFormatException)
        {
            return null;
        }
    }

    private static IEnumerable<string> StringsOf(Assembly assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly.Location));
        var tables = image.GetMetadataReader();
        for (var handle = MetadataTokens.UserStringHandle(1); !handle.IsNil; handle = tables.GetNextHandle(handle))
        {
            yield return tables.GetUserString(handle);
        }
    }

    [GeneratedRegex(@"(?<![\w-])--[a-z]|[ (]-[ko]\b|'lowdim ")]
    private static partial Regex Flag();

    [GeneratedRegex(@"plink2 --[a-z-]+")]
    private static partial Regex OtherProgram();
}
