package modelfile

// This file is the one way of falling back. A reader lists the details of a model that it
// could do without: each callee that it inlines, each signal that is awaited, each activity
// whose instances overlap, and each variable that is stable. A model that cannot be queried is
// read again without any of them, and they are then put back for as long as it stays queryable.
// Only if that fails do joined pools come apart.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A rereader can read one model of a file again, with fewer details.
type rereader struct {
	selection reading.Selection
	details   []reading.Detail
	// callees is as in [reading.Model].
	callees map[reading.Detail]func() *nets.Net
	// open parses the file again. The function that it returns reads a model of it.
	open func() (read func(reading.Selection) Model, err error)
}

const (
	// maxFailures bounds the readings that are tried in vain for one model. Halving
	// a list of 1,000 details finds one bad detail with ten failures.
	maxFailures = 64
	// An analysis that uses up its budget takes thousands of times as long as others. It counts as so many failures.
	exhaustedFailures = 8
)

// Simplify looks for a way to read a model in less detail. It does so if the model cannot be queried, or if it is
// unsound and inlines a callee that cannot be queried. It gives up as few as will do of the inlined calls, the
// overlapping instances, the stable variables and, unless `keepsSignals` is set, the signals. The argument
// `full` is the analysis of the model as it is, and `analyse` finds out whether a net can be queried.
//
// It reports false if nothing need or can be given up. Joined pools can then still give way to their [Links.Apart].
func (m *Model) Simplify(full nets.Analysis, keepsSignals bool, analyse func(*nets.Net) nets.Analysis) (simpler Model, found bool) {
	again, isQueryable := m.Links.again, full.Relations != nil
	s := simplifier{analyse: analyse, keepsSignals: keepsSignals, isBad: map[reading.Detail]bool{}}
	if again == nil || !slices.ContainsFunc(again.details, s.mayGiveUp) {
		return Model{}, false
	}
	isCall := func(d reading.Detail) bool { return d.Kind == reading.InlinedCall }
	if isQueryable && (full.Verdict == nets.Sound || !slices.ContainsFunc(again.details, isCall)) {
		return Model{}, false
	}
	read, err := again.open()
	if err != nil {
		return Model{}, false
	}
	s.selection, s.read = again.selection, read
	// A callee that never completes takes every run through its call with it, and an audit would pass on those that are left.
	if isQueryable && !s.hasBadCallee(read(s.selection)) {
		return Model{}, false
	}
	// Stable data can be what keeps a model bounded, so it is worth a try where all else is given up.
	variables := slices.DeleteFunc(slices.Clone(again.details), func(d reading.Detail) bool { return d.Kind != reading.StableVariable })
	if !s.try(nil) && (len(variables) == 0 || len(variables) == len(again.details) || !s.try(variables)) {
		return Model{}, false
	}
	for untried := s.untried(); len(untried) > 0; untried = s.untried() {
		s.restore(untried)
	}
	simpler = *m
	simpler.Net, simpler.Verdict, simpler.Reason, simpler.Labels = s.best.Net, s.best.Verdict, "", nil
	simpler.Notes = append(s.best.Notes, "the model is read in less detail, because of this fault in the whole: "+full.Reason)
	simpler.Links.Needs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(m.Links.Needs, s.needs))))
	simpler.Links.discards, simpler.Links.again = s.best.Links.discards, nil
	return simpler, true
}

// A simplifier searches for the details that one model can keep.
type simplifier struct {
	selection    reading.Selection
	read         func(reading.Selection) Model
	analyse      func(*nets.Net) nets.Analysis
	keepsSignals bool

	// best is the model with the kept details, which can be queried.
	best          Model
	kept, givenUp []reading.Detail
	failures      int
	// isBad says of each callee that has been analysed alone whether it cannot be queried.
	isBad map[reading.Detail]bool
	// needs are those of every reading. A change to any of them may change what can be kept.
	needs []string
}

func (s *simplifier) mayGiveUp(d reading.Detail) bool {
	return d.Kind != reading.AwaitedSignal || !s.keepsSignals
}

func (s *simplifier) hasBadCallee(m Model) bool {
	return m.Links.again != nil && slices.ContainsFunc(m.Links.again.details, func(d reading.Detail) bool { return s.isBadCallee(m, d) })
}

// isBadCallee reports whether a detail of a model is a callee that cannot be queried by itself, however little of it is kept.
func (s *simplifier) isBadCallee(m Model, d reading.Detail) bool {
	alone := m.Links.again.callees[d]
	if _, known := s.isBad[d]; !known && alone != nil {
		net := alone()
		s.isBad[d] = net == nil || s.analyse(net).Relations == nil
	}
	return s.isBad[d]
}

// try reads the model with some more details, and keeps them if it can be queried.
func (s *simplifier) try(more []reading.Detail) bool {
	kept := slices.Concat(s.kept, more)
	s.selection.Keeps = func(d reading.Detail) bool { return !s.mayGiveUp(d) || slices.Contains(kept, d) }
	m := s.read(s.selection)
	s.needs = append(s.needs, m.Links.Needs...)
	var analysis nets.Analysis
	if m.Net != nil {
		analysis = s.analyse(m.Net)
	}
	switch {
	case analysis.Relations != nil:
		s.best, s.kept = m, kept
		return true
	case analysis.Exhausted:
		s.failures += exhaustedFailures
	default:
		s.failures++
	}
	return false
}

// untried returns the details that the best model does without and that might yet be put back, the most valuable first.
// What a callee holds is among them only once that callee is inlined, so a fault is blamed on the innermost detail.
func (s *simplifier) untried() (details []reading.Detail) {
	if s.best.Links.again == nil {
		return nil
	}
	for _, d := range s.best.Links.again.details {
		if s.mayGiveUp(d) && !slices.Contains(s.kept, d) && !slices.Contains(s.givenUp, d) && !s.isBadCallee(s.best, d) {
			details = append(details, d)
		}
	}
	slices.SortStableFunc(details, func(a, b reading.Detail) int { return cmp.Compare(a.Kind, b.Kind) })
	return details
}

// restore puts back all of some details, or else as many of each half as it can.
func (s *simplifier) restore(details []reading.Detail) {
	switch {
	case s.failures < maxFailures && s.try(details):
	case s.failures >= maxFailures || len(details) == 1:
		s.givenUp = append(s.givenUp, details...)
	default:
		s.restore(details[:len(details)/2])
		s.restore(details[len(details)/2:])
	}
}

// rereader returns one for a model of the source, or nil if the model has no details.
func (s *source) rereader(m *reading.Model, options Options) *rereader {
	if len(m.Details) == 0 {
		return nil
	}
	again := &rereader{selection: m.Selection, details: slices.Clone(m.Details), callees: m.Callees}
	for i := range again.details {
		again.details[i].Name = strings.Clone(again.details[i].Name)
	}
	parse := s.parseAgain()
	again.open = func() (func(reading.Selection) Model, error) {
		reparsed, err := parse()
		if err != nil {
			return nil, err
		}
		reparsed.parseAgain = func() parser { return parse }
		readerOptions := options.forReader()
		return func(only reading.Selection) Model {
			readerOptions.Only = &only
			found, _ := reparsed.format.read(reparsed.document, readerOptions) // it has been read once without an error
			return reparsed.finish(found, options)[0]
		}, nil
	}
	return again
}

// A parser parses a copy of a file.
type parser func() (*source, error)

// then makes the rereader change each model that it reads.
func (r *rereader) then(change func(*Model)) {
	if r == nil {
		return
	}
	open := r.open
	r.open = func() (func(reading.Selection) Model, error) {
		read, err := open()
		return func(only reading.Selection) Model {
			m := read(only)
			change(&m)
			return m
		}, err
	}
}
