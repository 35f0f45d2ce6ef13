namespace Lowdim.Cli.Tests;

public sealed class CompletionTests
{
    [Theory]
    [InlineData(":p", "project plan pca predict")]
    [InlineData(":--v", "--version")]
    [InlineData("help :sv", "svd")]
    [InlineData("train :", "ridge gmm hmm knn")]
    [InlineData("train hmm in.csv :--to", "--topology --tolerance")]
    [InlineData("project in.npy --certify :--sm", "--smallest")]
    [InlineData("project --kind :s", "spherical sign sparse sample")]
    [InlineData("project --kind = :ha", "hadamard")]
    [InlineData("project --dtype :=", "float32 float64")]
    [InlineData("convert --scale :log1p,s", "log1p,standard")]
    [InlineData("info --format :np", "npy npz")]
    [InlineData("completion :", "bash zsh powershell")]
    [InlineData("project :", "")]
    [InlineData("project in.npy -o :", "")]
    [InlineData("nonsense :--", "")]
    [InlineData(":nonsense", "")]
    public void WhatCanFollowIsOfferedAndFilesAreLeftToTheShell(string words, string offered) => Assert.Equal(
        offered, Cli.Run([Suggestions.Request, .. words.Split(' ')]).Succeeds().Output.Replace('\n', ' ').TrimEnd());

    [Theory]
    [InlineData("bash", "-c", """
        eval "$(lowdim completion bash)"; complete -p lowdim >/dev/null || exit
        COMP_WORDS=(lowdim train gmm "a file.csv" --covariance "" -q); COMP_CWORD=5; _lowdim; echo "${COMPREPLY[@]}"
        """)]
    [InlineData("zsh", "-fc", """
        autoload -Uz compinit; compinit -D -u; eval "$(lowdim completion zsh)"; compadd() { echo ${(P)2}; }
        words=(lowdim train gmm "a file.csv" --covariance "" -q); CURRENT=6; PREFIX=; $_comps[lowdim]
        """)]
    [InlineData("zsh", "-fc", """
        autoload -Uz compinit; compinit -D -u; eval "$(lowdim completion zsh)"; compadd() { echo ${(P)2}; }
        compset() { PREFIX=${PREFIX#${~3}}; }
        words=(lowdim train gmm --covariance=); CURRENT=4; PREFIX=--covariance=; $_comps[lowdim]
        """)]
    [InlineData("pwsh", "-NoProfile -Command", """
        lowdim completion powershell | Out-String | Invoke-Expression
        $line = "lowdim train gmm `"a file.csv`" --covariance "
        (TabExpansion2 "$line -q" $line.Length).CompletionMatches.CompletionText -join " "
        """)]
    public void AShellCompletesThroughItsScript(string shell, string switches, string script)
    {
        Assert.SkipUnless(Cli.StartShell($"command -v {shell}").Finish().Code == 0, $"This needs {shell}.");
        using var folder = new TempFolder();
        string program = folder.Write("lowdim", $"#!/bin/sh\nexec '{Cli.Host}' '{Cli.Assembly}' \"$@\"\n");
        var outcome = Cli.StartShell(
            $"chmod +x '{program}'; PATH='{folder.Root}':$PATH POWERSHELL_TELEMETRY_OPTOUT=1 {shell} {switches} '{script}' </dev/null");
        Assert.Equal("full tied diagonal spherical\n", outcome.Finish().Succeeds().Output);
    }

    [Fact]
    public void AnotherShellIsRefused() => Cli.Run("completion", "csh").Fails("bash, zsh, powershell");
}
