package compiler

import (
	"fmt"
	"slices"
	"strings"
)

// A RuleSet is a set of the optimiser's rules. No rule changes an answer, and
// each works with or without the others.
type RuleSet uint32

// The rules.
const (
	// Folding works out what TRUE, FALSE and the empty set decide.
	Folding RuleSet = 1 << iota
	// Negation cancels double negations and turns AND NOT into one instruction.
	Negation
	// Flattening merges nested uses of one associative operation.
	Flattening
	// Sharing computes a common subexpression once.
	Sharing
	// Absorption drops operands that others imply.
	Absorption
	// Fusion answers a question about a construction without building its set.
	Fusion
	// DeadCode removes what the answer does not depend on, except locations and attributes.
	DeadCode

	// AllRules is every rule.
	AllRules RuleSet = 1<<iota - 1
)

var ruleNames = []string{"folding", "negation", "flattening", "sharing", "absorption", "fusion", "dead-code"}

// ParseRules reads rule names with commas between them, as [RuleSet.String]
// writes them. The name "all" stands for [AllRules].
func ParseRules(names string) (RuleSet, error) {
	var rules RuleSet
	for name := range strings.SplitSeq(names, ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		switch i := slices.Index(ruleNames, name); {
		case i >= 0:
			rules |= 1 << i
		case name == "all":
			rules = AllRules
		case name != "":
			return 0, fmt.Errorf("unknown rule %q; the rules are %s, or all", name, strings.Join(ruleNames, ", "))
		}
	}
	return rules, nil
}

// String returns the names of the rules with commas between them.
func (s RuleSet) String() string {
	var names []string
	for i, name := range ruleNames {
		if s&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ",")
}
