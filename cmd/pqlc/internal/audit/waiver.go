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
	// Only is the one outcome that the waiver covers: [Violated] or [Unchecked].
	// If it is nil the waiver covers both, as in a file without the column "outcome".
	Only *Outcome

	File string
	Line int
}

// AnyRule stands for every rule in a waiver.
const AnyRule = "*"

// NameKey is the form in which the names of rules are compared. It ignores the
// apostrophe before a formula, since older waiver files do not tell one that was
// added from one that is part of the name.
func NameKey(name string) string { return sheet.Defuse(nets.Normalize(name)) }

// locationKey is to a location what [NameKey] is to a name.
func locationKey(location string) string {
	return sheet.Defuse(norm.NFC.String(path.Clean("/" + strings.TrimSpace(location))))
}

// A waiverIndex has the waivers by the keys of their rules, and then by what they cover.
type waiverIndex map[string]map[coverage]*Waiver

// A coverage is one outcome at the key of one location.
type coverage struct {
	location string
	outcome  Outcome
}

// waivable lists the outcomes that a waiver can cover.
var waivable = []Outcome{Violated, Unchecked}

func newWaiverIndex(waivers []Waiver) waiverIndex {
	byRule := waiverIndex{}
	for i, waiver := range waivers {
		rule := NameKey(waiver.Rule)
		if byRule[rule] == nil {
			byRule[rule] = map[coverage]*Waiver{}
		}
		for _, outcome := range waivable {
			covered := coverage{locationKey(waiver.Location), outcome}
			// A repeated waiver is left out, and so is reported as unused.
			if (waiver.Only == nil || *waiver.Only == outcome) && byRule[rule][covered] == nil {
				byRule[rule][covered] = &waivers[i]
			}
		}
	}
	return byRule
}

func (w waiverIndex) mentions(rule string) bool { return w[NameKey(rule)] != nil || w[AnyRule] != nil }

// covering returns the waivers that cover a model's outcome under a rule, the narrowest first.
func (w waiverIndex) covering(rule string, model index.Model, outcome Outcome) iter.Seq[*Waiver] {
	return func(yield func(*Waiver) bool) {
		if len(w) == 0 {
			return
		}
		own := w[NameKey(rule)]
		for _, location := range enclosing(locationKey(model.Path())) {
			covered := coverage{location, outcome}
			for _, waiver := range [...]*Waiver{own[covered], w[AnyRule][covered]} {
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
