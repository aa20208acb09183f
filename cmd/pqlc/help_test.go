package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func allCommands(t *testing.T) []*kong.Node {
	parser, err := newParser(new(application))
	if err != nil {
		t.Fatal(err)
	}
	return parser.Model.Children
}

func TestEachCommandHasAnExampleThatParses(t *testing.T) {
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for _, command := range allCommands(t) {
		example := regexp.MustCompile(`(?m)^ +(?:source <\()?pqlc (` + command.Name + `\b(?:'[^']*'|[^'|)>\n])*)`)
		found := example.FindAllStringSubmatch(pqlc(t, "", command.Name, "--help"), -1)
		if len(found) == 0 {
			t.Errorf("the help of %s has no example", command.Name)
		}
		for _, match := range found {
			args := word.FindAllString(match[1], -1)
			for i := range args {
				args[i] = strings.Trim(args[i], "'")
			}
			parser, _ := newParser(new(application))
			if _, err := parser.Parse(args); err != nil {
				t.Errorf("pqlc %s: %v", match[1], err)
			}
		}
	}
}

func TestManualNamesEachCommandAndFlag(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(root, "docs", "commands.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range allCommands(t) {
		text, names := string(manual), []string{"pqlc " + command.Name}
		// A command's section may refer to its help instead of listing its flags.
		_, section, _ := strings.Cut(text, "\n## "+command.Name+"\n")
		section, _, _ = strings.Cut(section, "\n## ")
		if !strings.Contains(section, "`pqlc "+command.Name+" --help`") {
			for _, flag := range command.Flags {
				names = append(names, "--"+flag.Name)
			}
		}
		for _, name := range names {
			if !strings.Contains(text, name) {
				t.Errorf("docs/commands.md lacks %q, of %s", name, command.Name)
			}
		}
	}
}

func TestCompletionScripts(t *testing.T) {
	// Each driver prints the completions of the words in $LINE. Zsh completes only on a terminal.
	drivers := map[string]string{
		"bash": `source <(pqlc completion bash); COMP_WORDS=($LINE); COMP_CWORD=$((${#COMP_WORDS[@]}-1)); _pqlc; echo "${COMPREPLY[@]}"`,
		"fish": `pqlc completion fish | source; complete -C "$LINE" | cut -f1`,
	}
	for shell, driver := range drivers {
		t.Run(shell, func(t *testing.T) {
			t.Parallel()
			needProgram(t, shell)
			for line, want := range completions {
				cmd := exec.Command(shell, "-c", driver)
				cmd.Dir = t.TempDir()
				cmd.Env = append(os.Environ(), "LINE="+line, "HOME="+t.TempDir())
				if out, err := cmd.CombinedOutput(); strings.TrimSpace(string(out)) != want {
					t.Errorf("%q completes to %q (%v), want %q", line, out, err, want)
				}
			}
		})
	}
}

// completions maps the start of a command line to the whole of its last word.
var completions = map[string]string{
	"pqlc expla":                "explain",
	"pqlc query --simil":        "--similarity",
	"pqlc query --similarity l": "levenshtein",
	"pqlc completion z":         "zsh",
}
