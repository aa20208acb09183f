package update

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A Report says what became of the given files or sources. Its lists are sorted.
type Report struct {
	// Stored counts the models that were analysed and stored, whatever their
	// verdict; Updated those of which only the attributes changed; Unchanged the rest.
	Stored, Updated, Unchanged int
	// Removed counts the models that are no longer in their files, and the pruned ones.
	Removed int
	// Gone are the models that were kept though their files, which lay below the given paths, are gone.
	Gone []string
	// Joinable counts the models that reading end to end would join with others.
	Joinable int
	// Unread counts, by format, the files of a format that is known and not read. They are among LeftOut.
	Unread map[string]int
	// Sound counts the sound models among the stored, updated and unchanged.
	Sound int
	// LeftOut are the other models among them, which queries leave out, and
	// the files and folders that could not be read.
	LeftOut []Finding
	// Noted are the stored models that have notes.
	Noted []Finding
	// PassedOver are the files that are not models, and the hidden files and folders.
	PassedOver []string
	// Warnings each name a file, and say what was odd about it.
	Warnings []string
}

func (r *Report) changedModels() bool { return r.Stored+r.Updated+r.Removed > 0 }

// A Finding is the outcome of reading and analysing one model, or of failing to read a file or folder.
type Finding struct {
	// Path is the path in the index, and File the one on disk, if any.
	Path, File string
	Verdict    nets.Verdict
	// Reason says why a model that is not sound has its verdict.
	Reason string
	// Notes are the warnings and simplifications from reading the model.
	Notes []string
}

func compareFindings(a, b Finding) int {
	return cmp.Or(strings.Compare(a.Path, b.Path), strings.Compare(a.File, b.File))
}

// A reporter gathers a report from many goroutines.
type reporter struct {
	options *Options

	mu       sync.Mutex
	report   Report
	progress Progress
}

// record changes the report under the lock.
func (r *reporter) record(change func(*Report)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.report)
}

func (r *Report) addVerdict(finding Finding) {
	if finding.Verdict == nets.Sound {
		r.Sound++
	} else {
		r.LeftOut = append(r.LeftOut, finding)
	}
}

func (r *Report) addFormat(format string) {
	if modelfile.Unread(format) {
		if r.Unread == nil {
			r.Unread = map[string]int{}
		}
		r.Unread[strings.Clone(format)]++
	}
}

func (r *Report) addStored(finding Finding) {
	r.Stored++
	r.addVerdict(finding)
	if len(finding.Notes) > 0 {
		r.Noted = append(r.Noted, finding)
	}
}

func (r *reporter) unreadable(path, file, reason string) {
	r.record(func(report *Report) {
		report.addVerdict(Finding{Path: path, File: file, Verdict: nets.Unreadable, Reason: reason})
	})
}

func (r *reporter) passOver(file string) {
	r.record(func(report *Report) { report.PassedOver = append(report.PassedOver, file) })
}

func (r *reporter) warn(file, format string, arguments ...any) {
	warning := file + ": " + fmt.Sprintf(format, arguments...)
	r.record(func(report *Report) { report.Warnings = append(report.Warnings, warning) })
}

// begin starts the analysis of a number of files.
func (r *reporter) begin(total int) {
	r.progress = Progress{Stage: Analysing, Total: total}
	r.options.tell(r.progress)
}

// advance counts one file as done.
func (r *reporter) advance() {
	if r.options.Progress != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.progress.Done++
		r.options.tell(r.progress)
	}
}

// finish sorts the lists, in which overlapping paths can have left repeats.
func (r *reporter) finish() Report {
	report := r.report
	slices.SortFunc(report.LeftOut, compareFindings)
	slices.SortFunc(report.Noted, compareFindings)
	slices.Sort(report.Gone)
	slices.Sort(report.PassedOver)
	slices.Sort(report.Warnings)
	report.PassedOver, report.Warnings = slices.Compact(report.PassedOver), slices.Compact(report.Warnings)
	return report
}
