package nets

import (
	"context"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// A Search puts one question to many stored nets: whether a trace matches a
// pattern, or breaks a rule. It answers as an [Explorer] would, but shows no
// run, and for a small plain net it decodes no name and allocates nothing. It is
// not safe for concurrent use.
type Search struct {
	patterns []traces.Pattern
	// err is why the question has no patterns.
	err    error
	number func(label string) (uint32, bool)
	budget Budget

	automaton *traces.Automaton
	// classes has the class of each label that the question lists, by the caller's number.
	classes map[uint32]int32
	// listed has a bit for each of those numbers, modulo 64. It spares most look-ups.
	listed uint64

	small         traces.SmallNet
	smallSearcher traces.SmallSearcher
	explorer      Explorer
	placeholders  []string
}

// NewPatternSearch returns a search for a trace that matches the pattern.
// Number gives the number by which the caller knows a normalised label, if it has
// one. [Search.Finds] calls it for the labels of the pattern once, and for a label
// that a net spells in two ways each time. The pattern must not change.
func NewPatternSearch(pattern []Step, number func(label string) (uint32, bool), budget Budget) *Search {
	return &Search{patterns: lowerPattern(pattern), number: number, budget: budget}
}

// NewViolationSearch is [NewPatternSearch] for a trace that breaks the rule.
func NewViolationSearch(rule Rule, number func(label string) (uint32, bool), budget Budget) *Search {
	patterns, err := rule.violations()
	return &Search{patterns: patterns, err: err, number: number, budget: budget}
}

// compile makes the automaton. That waits for the first net, and so for a context.
func (s *Search) compile(ctx context.Context) error {
	const lookupWork = 256
	meter := s.budget.meter(ctx)
	automaton := traces.Compile(s.patterns, &meter)
	s.classes = map[uint32]int32{}
	for label, class := range automaton.Listed() {
		if !meter.Work(lookupWork) {
			break
		}
		if known, ok := s.number(label); ok {
			s.classes[known] = class
			s.listed |= 1 << (known % 64)
		}
	}
	if meter.Err() == nil {
		s.automaton, s.smallSearcher.Automaton = automaton, automaton
	}
	return meter.Err()
}

// Finds reports whether a net that [Analyze] found relations for has such a trace.
// Encoded is what [Net.Encode] wrote with a spelling of each label as the known
// texts, and labels has the caller's number for each of those.
func (s *Search) Finds(ctx context.Context, encoded []byte, labels []uint32) (bool, error) {
	if s.err != nil {
		return false, s.err
	}
	if s.automaton == nil {
		if err := s.compile(ctx); err != nil {
			return false, err
		}
	}
	if ctx.Err() == nil && s.decodeSmall(encoded, labels) {
		if found, decided := s.smallSearcher.Finds(&s.small); decided {
			return found, nil
		}
	}
	return s.explore(ctx, encoded, labels)
}

func (s *Search) class(label uint32) int32 {
	if s.listed>>(label%64)&1 == 0 {
		return 0
	}
	return s.classes[label]
}

// placeholderMark and a position stand for a known text. No model file can hold the mark.
const placeholderMark = "\x00"

// explore takes the general way, with an explorer whose memory is reused.
func (s *Search) explore(ctx context.Context, encoded []byte, labels []uint32) (bool, error) {
	for len(s.placeholders) < len(labels) {
		s.placeholders = append(s.placeholders, placeholderMark+strconv.Itoa(len(s.placeholders)))
	}
	net, err := Decode(encoded, s.placeholders[:len(labels)])
	if err != nil {
		return false, err
	}
	s.explorer.reset(net, s.budget)
	x := s.explorer.forTraces(ctx)
	searcher, err := x.searcher(ctx, s.automaton, func(label string) int32 {
		if digits, ok := strings.CutPrefix(label, placeholderMark); ok {
			if at, err := strconv.Atoi(digits); err == nil && uint(at) < uint(len(labels)) {
				return s.class(labels[at])
			}
		}
		if known, ok := s.number(label); ok { // a second spelling, which is stored in full
			return s.class(known)
		}
		return 0
	})
	if err != nil {
		return false, err
	}
	found := searcher.Finds()
	err = x.behaviour.Meter.Err()
	return found && err == nil, err
}
