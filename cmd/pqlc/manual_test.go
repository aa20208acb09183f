package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestManual runs each "$ command" in the console blocks of the manual, and
// compares what it prints, on both streams, with the lines below it.
//
// A page's commands share a folder that has a copy of testdata. A command goes on
// until its quotes or its here-document end, so that it can be pasted. In output, "..." on a line of its own
// stands for any lines, and one time or size for another.
func TestManual(t *testing.T) {
	needProgram(t, "sh")
	for _, page := range []string{"README.md", "docs/tutorial.md", "docs/glossary.md", "docs/commands.md", "docs/repository.md", "docs/audit.md", "docs/compare.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			checkPage(t, filepath.Join(root, page))
		})
	}
}

func checkPage(t *testing.T, path string) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the page is absent")
	}
	dir := t.TempDir()
	if err := errors.Join(err, os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS(filepath.Join(root, "testdata")))); err != nil {
		t.Fatal(err)
	}
	ran := 0
	updated := consoleBlock.ReplaceAllStringFunc(string(data), func(block string) string {
		var text strings.Builder
		for _, e := range examples(consoleBlock.FindStringSubmatch(block)[1]) {
			if got := e.run(t, dir); !e.matches(got) {
				if !*update {
					t.Errorf("%sprints\n%s\nbut the manual says\n%s", e.typed, got, e.output)
				}
				e.output = got
			}
			ran++
			text.WriteString(e.typed + e.output)
		}
		return "```console\n" + text.String() + "```\n"
	})
	if ran == 0 {
		t.Error("the page has no example")
	}
	if *update && updated != string(data) {
		if err := os.WriteFile(path, []byte(updated), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

var consoleBlock = regexp.MustCompile("(?ms)^```console\n(\\$ .*?)^```\n")

type example struct{ typed, command, output string }

func examples(block string) (list []*example) {
	var e *example
	for line := range strings.Lines(block) {
		switch {
		case strings.HasPrefix(line, "$ "):
			e = &example{typed: line, command: line[len("$ "):]}
			list = append(list, e)
		case e.output == "" && e.isUnfinished():
			e.typed, e.command = e.typed+line, e.command+line
		default:
			e.output += line
		}
	}
	return list
}

func (e *example) isUnfinished() bool {
	isInDocument := strings.Contains(e.command, "<<'END'\n") && !strings.HasSuffix(e.command, "\nEND\n")
	return isInDocument || strings.Count(e.command, "'")%2 == 1 || strings.HasSuffix(e.command, "\\\n")
}

// run ignores the exit status, as a reader does not see it.
func (e *example) run(t *testing.T, dir string) string {
	cmd := exec.Command("sh", "-c", strings.ReplaceAll(e.command, "go run ./cmd/pqlc", "pqlc"))
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PQLC_INDEX=")
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return string(out)
}

var (
	measurement = regexp.MustCompile(`\d+\.\d+ (µs|ms|s|KiB|MiB)\b`)
	padding     = regexp.MustCompile(` +|-{4,}`)
)

func (e *example) matches(got string) bool {
	want := e.output
	if measurement.MatchString(want) {
		// A measurement's width shifts the columns around it.
		steady := func(s string) string { return padding.ReplaceAllString(measurement.ReplaceAllString(s, "N"), " ") }
		got, want = steady(got), steady(want)
	}
	pattern := regexp.MustCompile(`(?m)^\\\.\\\.\\\.\n`).ReplaceAllString(regexp.QuoteMeta(want), `(?:.*\n)*`)
	return regexp.MustCompile(`\A` + pattern + `\z`).MatchString(got)
}
