using CsCheck;

namespace Lowdim.Formats.Tests;

/// <summary>Whatever a format can hold comes back as it was written, through any compression and in blocks of any size.</summary>
public sealed class RoundTripProperties : FormatTest
{
    private static readonly Gen<string> Texts =
        Gen.Char["aZ09 ,;|\t\n\"'#=+-.[]é\u20AC"].Array[0, 6].Select(letters => $"x{new string(letters)}y");

    public static TheoryData<string> Written =>
        [.. FormatRegistry.All.Where(format => format.Writes is not null).Select(format => format.Name)];

    [Theory]
    [MemberData(nameof(Written))]
    public void RowsIdsAndLabelsComeBack(string name)
    {
        var format = FormatRegistry.All.Single(one => one.Name == name);
        var number = name switch
        {
            "u8bin" => Gen.Byte.Select(x => (float)x),
            "i8bin" => Gen.SByte.Select(x => (float)x),
            "ibin" => Gen.Int[-(1 << 24), 1 << 24].Select(x => (float)x),
            "f16bin" => Gen.UShort.Select(bits => (float)BitConverter.UInt16BitsToHalf(bits)).Where(float.IsFinite),
            _ => Gen.OneOf(Gen.Const(0f), Gen.Int.Select(BitConverter.Int32BitsToSingle).Where(float.IsFinite), Gen.Float[-9, 9]),
        };
        var cases = Gen.Select(Gen.Int[1, 12], Gen.Int[1, 9]).SelectMany((rows, columns) => Gen.Select(
            number.Array[rows * columns].Select(values => new DenseMatrix<float>(rows, columns, values)),
            Texts.Array[rows],
            Gen.Int[1, 5],
            Gen.Bool,
            Gen.Int[0, 2].Select(at => at switch { 0 => "", 1 => ".gz", _ => ".zst" })));

        // CsCheck seeds only its first case, so each case has a seed of its own.
        for (ulong seed = 1; seed <= 40; seed++)
        {
            cases.Sample(Check, seed: new PCG(1, seed).ToString(), iter: 1, threads: 1);
        }

        void Check(DenseMatrix<float> values, string[] texts, int blockRows, bool rowsKnown, string packing)
        {
            bool hasTexts = format.Writes!.Value.HasFlag(WriteAbilities.Ids);
            var block = new RowBlock<float>(values) { Ids = hasTexts ? texts : null, Labels = hasTexts ? [.. texts.Reverse()] : null };
            using var file = DataFile.Open(Write("a" + format.Extensions[0] + packing, block, blockRows, rowsKnown));
            var read = file.ReadAll<float>();
            Assert.Equal(values.Columns, read.Columns);
            Assert.Equal(values.Values.Span, read.Values.ToDense().Values.Span);
            Assert.Equal(block.Ids, read.Ids);
            Assert.Equal(block.Labels, hasTexts ? read.Labels : null);
        }
    }
}
