using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>The scripts only pass the words on to <see cref="Suggestions"/>, so a saved one never goes out of date.</summary>
internal sealed class CompletionCommand : Subcommand, IHasChoices
{
    public const string Job = "Print the script that makes a shell complete commands, flags and their values.";

    private const string Bash = $$"""
        _lowdim() {
            local IFS=$'\n'
            # shellcheck disable=SC2207 # The bash of macOS has no mapfile.
            COMPREPLY=($(lowdim '{{Suggestions.Request}}' "${COMP_WORDS[@]:1:COMP_CWORD-1}" ":${COMP_WORDS[COMP_CWORD]}" 2>/dev/null))
        }
        complete -o bashdefault -o default -F _lowdim lowdim
        """;

    private const string Zsh = $$"""
        _lowdim() {
            local -a found before
            before=("${(@)words[2,CURRENT-1]}")
            [[ $PREFIX == --*=* ]] && before+=("${PREFIX%%=*}") && compset -P 1 '*='
            found=(${(f)"$(lowdim '{{Suggestions.Request}}' "${(@)before}" ":$PREFIX" 2>/dev/null)"})
            compadd -a found || _files
        }
        (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
        compdef _lowdim lowdim
        """;

    private const string PowerShell = $$"""
        Register-ArgumentCompleter -Native -CommandName lowdim -ScriptBlock {
            param($start, $line, $cursor)
            $before = @($line.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } |
                ForEach-Object { $_.Extent.Text })
            lowdim '{{Suggestions.Request}}' @before ":$start"
        }
        """;

    private static readonly string[] Shells = ["bash", "zsh", "powershell"];

    private readonly Argument<string> _shell = new("shell") { Description = "bash, zsh or powershell." };

    public CompletionCommand()
        : base(
            "completion",
            Job,
            "eval \"$(lowdim completion bash)\"",
            "eval \"$(lowdim completion zsh)\"",
            "lowdim completion powershell | Out-String | Invoke-Expression") => Add(_shell);

    public Func<IEnumerable<string>>? Choices => () => Shells;

    public override int Run(Invocation invocation)
    {
        string[] scripts = [Bash, Zsh, PowerShell];
        invocation.Terminal.Out.Write(scripts[ChoiceFlag.IndexOf(Name, invocation.Get(_shell), Shells)] + "\n");
        return ExitCode.Done;
    }
}
