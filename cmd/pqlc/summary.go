package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// A summary tells, on standard error, what became of the files that a command read.
type summary struct {
	console *console.Console
	// verbose lists everything, instead of the first few of each kind.
	verbose bool
}

// briefList is the length of a list that is not verbose.
const briefList = 10

// indexed reports on an update or a merge.
func (s summary) indexed(report *index.Report) {
	s.warnings(report, report.Noted)
	s.console.Notef("%s", changes(report))
	s.leftOut(report.LeftOut)
	s.gone(report.Gone)
	s.notRead(report)
	s.passedOver(report.PassedOver)
}

// checked reports on a check. The reasons for its verdicts are on standard output already.
func (s summary) checked(findings []index.Finding, report *index.Report) {
	s.warnings(report, findings)
	if len(findings) == 0 {
		s.console.Warnf("found no model")
	} else {
		s.console.Notef("checked %s: %s", display.Count(len(findings), "model"), tally(findings))
	}
	s.notRead(report)
	s.passedOver(report.PassedOver)
}

// loaded reports on models that were read into memory. It names only what their index cannot show, such as unreadable files.
func (s summary) loaded(report *index.Report) {
	lines := slices.Concat(report.Warnings, unreadableLines(report.LeftOut))
	if report.Stored == 0 {
		lines = append(lines, "found no model")
	}
	if noted := len(report.Noted); noted > 0 {
		lines = append(lines, fmt.Sprintf(`pqlc had to assume or simplify something in %s; "pqlc check" with the same files says what`, display.Count(noted, "model")))
	}
	s.list("warning: ", lines, `"pqlc check -v" lists them`)
	s.notRead(report)
}

func unreadableLines(findings []index.Finding) (lines []string) {
	for _, f := range findings {
		if isUnreadable(f) {
			lines = append(lines, fmt.Sprintf("%s is unreadable: %s", f.Path, f.Reason))
		}
	}
	return lines
}

// watcher returns the function that tells of each update while watching.
func (s summary) watcher(bar *console.Bar) func(index.Report, error) {
	var known map[[2]string]bool // the paths and reasons of the last update's left-out models
	var gone []string
	return func(report index.Report, err error) {
		bar.Clear()
		switch {
		case err != nil:
			s.console.Report(err)
			return
		case known == nil:
			s.indexed(&report)
			s.console.Notef("watching for changes; Ctrl-C stops")
		default:
			s.warnings(&report, report.Noted)
			s.console.Notef("%s %s", time.Now().Format(time.TimeOnly), changes(&report))
			s.leftOut(slices.DeleteFunc(slices.Clone(report.LeftOut), func(f index.Finding) bool {
				return known[[2]string{f.Path, f.Reason}]
			}))
			s.gone(slices.DeleteFunc(slices.Clone(report.Gone), func(path string) bool {
				_, told := slices.BinarySearch(gone, path)
				return told
			}))
		}
		gone = report.Gone
		known = map[[2]string]bool{}
		for _, f := range report.LeftOut {
			known[[2]string{f.Path, f.Reason}] = true
		}
	}
}

func changes(report *index.Report) string {
	parts := []string{"stored " + display.Count(report.Stored, "model")}
	for _, part := range []struct {
		count int
		text  string
	}{{report.Updated, "with changed attributes only"}, {report.Unchanged, "unchanged"}, {report.Removed, "removed"}} {
		if part.count > 0 {
			parts = append(parts, display.Number(part.count)+" "+part.text)
		}
	}
	return fmt.Sprintf("%s; %s sound", strings.Join(parts, ", "), display.Number(report.Sound))
}

func tally(findings []index.Finding) string {
	var verdicts index.Verdicts
	for _, f := range findings {
		verdicts[f.Verdict]++
	}
	return answer.Tally(verdicts)
}

func (s summary) leftOut(findings []index.Finding) {
	if len(findings) == 0 {
		return
	}
	// The verdicts that ask for action come first, so that a brief list has them.
	findings = slices.Clone(findings)
	slices.SortStableFunc(findings, func(a, b index.Finding) int { return int(b.Verdict) - int(a.Verdict) })
	lines := make([]string, len(findings))
	for i, f := range findings {
		lines[i] = fmt.Sprintf("%s is %s: %s", f.Path, f.Verdict, f.Reason)
	}
	s.console.Notef("left out of queries: %s", tally(findings))
	s.list("  ", lines, verboseHint)
	if slices.ContainsFunc(findings, func(f index.Finding) bool { return f.Verdict == nets.Undecided }) {
		s.console.Notef("to try the undecided models again, give a larger --timeout or --memory")
	}
}

// warnings lists each different note once, with the first model that has it.
func (s summary) warnings(report *index.Report, noted []index.Finding) {
	var notes []string
	paths := map[string][]string{}
	for _, f := range noted {
		for _, note := range f.Notes {
			if paths[note] = append(paths[note], f.Path); len(paths[note]) == 1 {
				notes = append(notes, note)
			}
		}
	}
	lines := slices.Clone(report.Warnings)
	for _, note := range notes {
		if others := len(paths[note]) - 1; others > 0 && !s.verbose {
			lines = append(lines, fmt.Sprintf("%s and %s more: %s", paths[note][0], display.Number(others), note))
			continue
		}
		for _, path := range paths[note] {
			lines = append(lines, path+": "+note)
		}
	}
	s.list("warning: ", lines, verboseHint)
}

func (s summary) gone(paths []string) {
	if len(paths) > 0 {
		s.console.Warnf("the index still has %s whose file is gone; add --prune to remove such models", display.Count(len(paths), "model"))
		s.list("  ", paths, verboseHint)
	}
}

// notRead tells what the files hold beyond what was read.
func (s summary) notRead(report *index.Report) {
	var formats []string
	for _, format := range slices.Sorted(maps.Keys(report.Unread)) {
		formats = append(formats, display.Number(report.Unread[format])+" "+format)
	}
	if len(formats) > 0 {
		s.console.Notef("pqlc cannot read the format of these files: %s", strings.Join(formats, ", "))
	}
	if report.Joinable > 0 {
		s.console.Notef("%s may depend on calls, message flows or signals; add --end-to-end to follow them", display.Count(report.Joinable, "model"))
	}
}

func (s summary) passedOver(files []string) {
	if len(files) == 0 {
		return
	}
	s.console.Notef("skipped %s (hidden, or not a process model)", display.Count(len(files), "file"))
	if s.verbose {
		s.list("  ", files, "")
	}
}

const verboseHint = "--verbose lists them"

func (s summary) list(prefix string, lines []string, hint string) {
	for i, line := range lines {
		if i == briefList && !s.verbose {
			s.console.Notef("%s… and %s more; %s", prefix, display.Number(len(lines)-i), hint)
			return
		}
		s.console.Notef("%s%s", prefix, line)
	}
}
