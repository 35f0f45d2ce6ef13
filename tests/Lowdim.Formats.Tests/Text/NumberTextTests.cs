using System.Globalization;
using System.Text;

namespace Lowdim.Formats.Tests;

public sealed class NumberTextTests
{
    [Theory]
    [InlineData("7.038531e-26")] // Wrong as a float if it is rounded to double first.
    [InlineData("16777217")]
    [InlineData("16777217.0000000001")]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740993.000000000000000000000000000001")]
    [InlineData("18446744073709551616")]
    [InlineData("0.00000000000000000000000000000012345")]
    [InlineData("2.2250738585072011e-308")]
    [InlineData("4.9e-324")]
    [InlineData("1.1754943e-38")]
    [InlineData("3.4028235677973366e38")]
    [InlineData("1e400")]
    [InlineData("1e-99999999999")]
    [InlineData("0e99999999999")]
    [InlineData("-0")]
    [InlineData("-.5")]
    [InlineData("5.")]
    [InlineData("999999999999999")]
    [InlineData("-9999999999999.9")]
    public void HardCasesRoundAsDotNetDoes(string text) => AssertParsesAsDotNet(text);

    [Fact]
    public void RandomDecimalsRoundAsDotNetDoes()
    {
        var random = new Random(4);
        string Digits(int most) => new(random.GetItems<char>("00123456789", random.Next(most)));
        for (int trial = 0; trial < 40_000; trial++)
        {
            string exponent = trial % 3 == 0 ? $"e{random.Next(-50, 50)}" : "";
            AssertParsesAsDotNet($"{(trial % 2 == 0 ? "-" : "")}{Digits(8)}{trial % 10}.{Digits(22)}{exponent}");

            // Halfway between two floats, to more and fewer digits.
            float low = random.NextSingle() * MathF.Pow(10, random.Next(-8, 8));
            double tie = (low + (double)MathF.BitIncrement(low)) / 2;
            AssertParsesAsDotNet(tie.ToString($"E{random.Next(12, 22)}", CultureInfo.InvariantCulture));
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("-.")]
    [InlineData("e5")]
    [InlineData("1e")]
    [InlineData("1e+")]
    [InlineData("1.5abc")]
    [InlineData("1,5")]
    [InlineData("--1")]
    [InlineData("0x10")]
    [InlineData("1.2345678.9")]
    [InlineData("1.23456789ü")]
    [InlineData(" 1")]
    public void AnythingElseIsRefused(string text)
    {
        Assert.False(NumberText.TryParse(Encoding.UTF8.GetBytes(text), out double _));
        int end = DecimalParser.Parse(Encoding.UTF8.GetBytes(text + new string(';', 20)), 0, (byte)'.', out double _);
        Assert.True(end == 0 || end < text.Length);
    }

    [Fact]
    public void FloatsAreWrittenExactlyInAsFewDigitsAsDotNetUses()
    {
        static int Digits(string text) => text.Split('E')[0].Replace(".", "").Trim('-', '0').Length;
        var random = new Random(5);
        byte[] buffer = new byte[NumberText.LongestNumber];
        for (int trial = 0; trial < 100_000; trial++)
        {
            float value = trial < 60 ? MathF.ScaleB(1, trial - 30)
                : trial % 2 == 0 ? (random.NextSingle() - 0.5f) * MathF.Pow(10, random.Next(-5, 8))
                : random.Next(-100_000, 100_000) / MathF.Pow(10, random.Next(8));
            string text = Encoding.ASCII.GetString(buffer, 0, NumberText.Format(value, buffer));
            Assert.Equal(value, float.Parse(text, CultureInfo.InvariantCulture));
            Assert.Equal(Digits(value.ToString(CultureInfo.InvariantCulture)), Digits(text));
        }
    }

    private static void AssertParsesAsDotNet(string text)
    {
        // Text after the number lets the parser take its wide steps.
        foreach (byte[] bytes in new[] { Encoding.ASCII.GetBytes(text), Encoding.ASCII.GetBytes(text + ",123456789.12345678") })
        {
            Assert.Equal(text.Length, DecimalParser.Parse(bytes, 0, (byte)'.', out float narrow));
            Assert.Equal(text.Length, DecimalParser.Parse(bytes, 0, (byte)'.', out double wide));
            Assert.True(Bits(float.Parse(text, CultureInfo.InvariantCulture)) == Bits(narrow), text);
            Assert.True(Bits(double.Parse(text, CultureInfo.InvariantCulture)) == Bits(wide), text);
        }
    }

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);
}
