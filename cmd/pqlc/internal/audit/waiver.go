package audit

import (
	"iter"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// A Waiver accepts the findings of a rule at or below a location.
type Waiver struct {
	// Rule is a rule's name, or [AnyRule].
	Rule, Location, Reason string

	File string
	Line int
}

// AnyRule stands for every rule in a waiver.
const AnyRule = "*"

// NameKey is the form in which the names of rules are compared. Like that of a
// location, it is the same whether or not a CSV cell had to be defused.
func NameKey(name string) string { return sheet.Defuse(nets.Normalize(name)) }

func locationKey(location string) string {
	return sheet.Defuse(norm.NFC.String(path.Clean("/" + strings.TrimSpace(location))))
}

// A waiverIndex has the waivers by the keys of their rules, and then of their locations.
type waiverIndex map[string]map[string]*Waiver

func newWaiverIndex(waivers []Waiver) waiverIndex {
	byRule := waiverIndex{}
	for i, waiver := range waivers {
		rule, location := NameKey(waiver.Rule), locationKey(waiver.Location)
		if byRule[rule] == nil {
			byRule[rule] = map[string]*Waiver{}
		}
		if byRule[rule][location] == nil { // a repeated waiver is reported as unused
			byRule[rule][location] = &waivers[i]
		}
	}
	return byRule
}

func (w waiverIndex) mentions(rule string) bool { return w[NameKey(rule)] != nil || w[AnyRule] != nil }

// covering returns the waivers that cover a model under a rule, the narrowest first.
func (w waiverIndex) covering(rule string, model index.Model) iter.Seq[*Waiver] {
	return func(yield func(*Waiver) bool) {
		if len(w) == 0 {
			return
		}
		own := w[NameKey(rule)]
		for _, location := range enclosing(locationKey(model.Path())) {
			for _, waiver := range [...]*Waiver{own[location], w[AnyRule][location]} {
				if waiver != nil && !yield(waiver) {
					return
				}
			}
		}
	}
}

// enclosing returns a model's path, that of its file, and those of the folders around it.
func enclosing(model string) []string {
	locations := []string{"/"}
	name := strings.LastIndexByte(model, '/')
	for at := 1; at < len(model); at++ {
		if model[at] == '/' || model[at] == '#' && at > name && path.Ext(model[:at]) != "" {
			locations = append(locations, model[:at])
		}
	}
	locations = append(locations, model)
	slices.Reverse(locations)
	return locations
}
