package compare

import (
	"bytes"
	"encoding/json"
	"slices"
)

// modelJSON is the comparison of one pair.
type modelJSON struct {
	Path    string `json:"path,omitempty"`
	OldPath string `json:"old_path,omitempty"`
	Status  string `json:"status"`
	differenceJSON
	Verdict string     `json:"verdict,omitempty"`
	Details []string   `json:"details,omitempty"`
	Rules   []ruleJSON `json:"rules,omitempty"`
}

type differenceJSON struct {
	// Same is null unless the traces are known to be equal, or to differ.
	Same             *bool           `json:"same"`
	OnlyOld          []string        `json:"only_old"`
	OnlyNew          []string        `json:"only_new"`
	AddedLabels      []string        `json:"added_labels"`
	RemovedLabels    []string        `json:"removed_labels"`
	Changes          []string        `json:"changes"`
	MoreChanges      int             `json:"more_changes,omitempty"`
	Undecided        string          `json:"undecided,omitempty"`
	Reworded         []Rewording     `json:"reworded,omitempty"`
	ApartFromWording *differenceJSON `json:"apart_from_wording,omitempty"`
}

type ruleJSON struct {
	Rule   string   `json:"rule"`
	Old    string   `json:"old"`
	New    string   `json:"new"`
	Trace  []string `json:"trace,omitzero"`
	Doubts []string `json:"doubts,omitempty"`
}

func (r Result) asJSON() modelJSON {
	m := modelJSON{Path: r.Path, OldPath: r.OldPath, Status: r.Status.String(), differenceJSON: r.Difference.asJSON(), Verdict: r.Verdict, Details: r.Details}
	for _, rule := range r.Rules {
		m.Rules = append(m.Rules, ruleJSON(rule))
	}
	return m
}

func (d *Difference) asJSON() differenceJSON {
	m := differenceJSON{AddedLabels: []string{}, RemovedLabels: []string{}, Changes: []string{}}
	if d == nil {
		return m
	}
	if d.Same || d.Differs() {
		m.Same = &d.Same
	}
	if d.OnlyOld != nil {
		m.OnlyOld = d.OnlyOld.Labels
	}
	if d.OnlyNew != nil {
		m.OnlyNew = d.OnlyNew.Labels
	}
	m.AddedLabels, m.RemovedLabels = append(m.AddedLabels, d.Added...), append(m.RemovedLabels, d.Removed...)
	for _, change := range d.Changes {
		m.Changes = append(m.Changes, change.Text)
	}
	m.MoreChanges, m.Undecided, m.Reworded = d.MoreChanges, d.Undecided, d.Reworded
	if d.ApartFromWording != nil {
		m.ApartFromWording = new(d.ApartFromWording.asJSON())
	}
	return m
}

// ModelJSON returns the comparison of two models as one object.
func ModelJSON(r Result) (string, error) { return marshal(r.asJSON()) }

// CollectionJSON returns one object that lists each model that is not unchanged.
func CollectionJSON(results []Result) (string, error) {
	collection := struct {
		Same      bool        `json:"same"`
		Unchanged int         `json:"unchanged"`
		Models    []modelJSON `json:"models"`
	}{Same: !slices.ContainsFunc(results, Result.IsFinding), Models: []modelJSON{}}
	for _, r := range results {
		if r.Status == Unchanged {
			collection.Unchanged++
		} else {
			collection.Models = append(collection.Models, r.asJSON())
		}
	}
	return marshal(collection)
}

func marshal[T any](value T) (string, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return text.String(), err
}
