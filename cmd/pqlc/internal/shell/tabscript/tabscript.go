// Package tabscript writes Tab completion scripts from kong's model of a command line.
package tabscript

import (
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

// A Shell is a command interpreter.
type Shell string

// The shells.
const (
	Bash Shell = "bash"
	Zsh  Shell = "zsh"
	Fish Shell = "fish"
)

// Write writes a script that completes commands, flags, their listed values, and file names.
func Write(w io.Writer, shell Shell, app *kong.Application) error {
	var script strings.Builder
	switch shell {
	case Bash:
		bash(&script, app)
	case Zsh:
		zsh(&script, app)
	case Fish:
		fish(&script, app)
	default:
		return fmt.Errorf("there is no completion for %q", shell)
	}
	_, err := io.WriteString(w, script.String())
	return err
}

// choices returns the listed values of a flag or argument, with spaces between them.
func choices(value *kong.Value) string { return strings.ReplaceAll(value.Enum, ",", " ") }

func argumentChoices(command *kong.Node) string {
	if len(command.Positional) == 0 {
		return ""
	}
	return choices(command.Positional[0])
}

// quote returns text as one word of any of the shells.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

const bashFrame = `_%[1]s() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=
	# Bash makes a word of the "=" in --flag=value.
	if [[ $current == = ]]; then
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD-2]}
	fi
	if ((COMP_CWORD == 1)); then
		words=%[2]s
	else
		case "${COMP_WORDS[1]} $previous $current" in
%[3]s		esac
	fi
	COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _%[1]s %[1]s
`

func bash(script *strings.Builder, app *kong.Application) {
	var names []string
	var cases strings.Builder
	offer := func(pattern, words string) {
		if words != "" {
			fmt.Fprintf(&cases, "\t\t%s) words=%s ;;\n", pattern, quote(words))
		}
	}
	for _, command := range app.Children {
		names = append(names, command.Name)
		flags := "--help"
		for _, flag := range command.Flags {
			flags += " --" + flag.Name
			offer(quote(command.Name+" --"+flag.Name+" ")+"*", choices(flag.Value))
		}
		offer(quote(command.Name+" ")+"*' -'*", flags)
		offer(quote(command.Name+" ")+"*", argumentChoices(command))
	}
	fmt.Fprintf(script, bashFrame, app.Name, quote(strings.Join(names, " ")+" --help --version"), cases.String())
}

const zshFrame = `#compdef %[1]s
_%[1]s() {
	if ((CURRENT == 2)); then
		local -a names=(
%[2]s		)
		_describe command names
		return
	fi
	shift words
	((CURRENT--))
	case $words[1] in
%[3]s	esac
}
if [[ $funcstack[1] == _%[1]s ]]; then _%[1]s "$@"; else compdef _%[1]s %[1]s; fi
`

func zsh(script *strings.Builder, app *kong.Application) {
	action := func(choices string) string {
		if choices == "" {
			return "_files"
		}
		return "(" + choices + ")"
	}
	brackets := strings.NewReplacer("[", `\[`, "]", `\]`)
	var names, cases strings.Builder
	for _, command := range app.Children {
		fmt.Fprintf(&names, "\t\t\t%s\n", quote(command.Name+":"+command.Help))
		fmt.Fprintf(&cases, "\t%s) _arguments --help", command.Name)
		for _, flag := range command.Flags {
			spec := "--" + flag.Name + "[" + brackets.Replace(flag.Help) + "]"
			if !flag.IsBool() {
				spec = "--" + flag.Name + "=[" + brackets.Replace(flag.Help) + "]:value:" + action(choices(flag.Value))
			}
			fmt.Fprintf(&cases, " \\\n\t\t%s", quote(spec))
		}
		fmt.Fprintf(&cases, " \\\n\t\t%s ;;\n", quote("*:argument:"+action(argumentChoices(command))))
	}
	fmt.Fprintf(script, zshFrame, app.Name, names.String(), cases.String())
}

func fish(script *strings.Builder, app *kong.Application) {
	offer := func(condition, options string) {
		fmt.Fprintf(script, "complete -c %s -n %s %s\n", app.Name, quote(condition), options)
	}
	offer("__fish_use_subcommand", "-l version")
	for _, command := range app.Children {
		offer("__fish_use_subcommand", "-f -a "+command.Name+" -d "+quote(command.Help))
		within := "__fish_seen_subcommand_from " + command.Name
		for _, flag := range command.Flags {
			options := "-l " + flag.Name
			if flag.Short != 0 {
				options += " -s " + string(flag.Short)
			}
			if flag.Enum != "" {
				options += " -x -a " + quote(choices(flag.Value))
			} else if !flag.IsBool() {
				options += " -r"
			}
			offer(within, options+" -d "+quote(flag.Help))
		}
		if values := argumentChoices(command); values != "" {
			offer(within, "-f -a "+quote(values))
		}
	}
}
