package audit

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A Setting is one of the choices that the outcomes rest on, in words for whoever signs the report.
type Setting struct{ Name, Value string }

// settings lists what is needed to repeat an audit, beside its rules and its models.
func settings(ix *index.Index, options *Options, results []*Result) []Setting {
	list := append(readingSettings(ix), Setting{"Glossary", describeGlossary(ix.Glossary())})
	if slices.ContainsFunc(results, (*Result).hasSimilarTask) {
		threshold := *cmp.Or(options.Runtime.Threshold, new(runtime.DefaultThreshold))
		list = append(list, Setting{"Similar labels", fmt.Sprintf("--similarity %v --threshold %v", cmp.Or(options.Runtime.Similarity, index.Words), threshold)})
	}
	waivers := "none"
	if len(options.Waivers) > 0 {
		waivers = withFile(options.Waivers[0].File, display.Count(len(options.Waivers), "waiver"))
	}
	list = append(list, Setting{"Waivers", waivers})
	for _, name := range slices.Sorted(maps.Keys(options.Values)) {
		list = append(list, Setting{"$" + name, options.Values[name]})
	}
	switch {
	case options.AllowUnknown:
		list = append(list, Setting{"Unknown labels", "all are allowed"})
	case len(options.AllowedLabels) > 0:
		list = append(list, Setting{"Unknown labels", "allowed: " + display.Labels(options.AllowedLabels, len(options.AllowedLabels))})
	}
	return list
}

func readingSettings(ix *index.Index) []Setting {
	reading := "none"
	if ix.Reading() != 0 {
		reading = ix.Reading().String()
	}
	return []Setting{{"Reading options", reading}}
}

func describeGlossary(glossary *index.Glossary) string {
	terms, wordings, refused := glossary.Terms(), 0, 0
	for _, term := range terms {
		wordings, refused = wordings+len(term.Wordings), refused+len(term.Refused)
	}
	if len(terms) == 0 {
		return "none"
	}
	counts := fmt.Sprintf("%s, %s and %s", display.Count(len(terms), "term"), display.Count(wordings, "wording"), display.Count(refused, "refused label"))
	_, file := filepath.Split(glossary.File()) // The index knows the absolute path, which means nothing on another machine.
	return withFile(file, counts)
}

// withFile puts the name of a file, if there is one, before what it holds.
func withFile(file, content string) string {
	if file == "" {
		return content
	}
	return file + ", with " + content
}

func (r *Result) hasSimilarTask() bool {
	return slices.ContainsFunc(r.Tasks, func(task Task) bool {
		return slices.ContainsFunc(task.Parts, func(part ir.Task) bool { return part.Match == ir.Similar || part.Match == ir.AtThreshold })
	})
}
