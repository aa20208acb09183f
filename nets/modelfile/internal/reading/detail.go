package reading

import "slices"

// A Detail is a part of a model's behaviour that a reader can give up, should the model not be queryable with it.
type Detail struct {
	Kind DetailKind
	// Name tells the details of one kind apart: a callee, a signal, an activity or a variable.
	Name string
}

// A DetailKind is a kind of [Detail].
type DetailKind uint8

// The kinds, those first that are worth most.
const (
	InlinedCall DetailKind = iota
	AwaitedSignal
	// CountedSignal is that a signal which is thrown several times is caught as often.
	CountedSignal
	OverlappingInstances
	StableVariable
)

// A Selection names one model of a file, and says with which details it is to be read.
type Selection struct {
	// Position is that of the model's chain, or first process, in the file.
	Position int
	// IsAlone says that a process is read without the pools that it talks to.
	IsAlone bool
	// Keeps is nil to keep every detail.
	Keeps func(Detail) bool
}

// Details are those that a reader has come across in one model.
type Details struct {
	Met   []Detail
	keeps func(Detail) bool
}

// NewDetails returns an empty list for a model that is read with the options.
func (o *Options) NewDetails() *Details {
	if o.Only == nil {
		return &Details{}
	}
	return &Details{keeps: o.Only.Keeps}
}

// Keeps records that the model has a detail, and reports whether it is to be read with it.
func (d *Details) Keeps(kind DetailKind, name string) bool {
	detail := Detail{kind, name}
	if !slices.Contains(d.Met, detail) {
		d.Met = append(d.Met, detail)
	}
	return d.keeps == nil || d.keeps(detail)
}
