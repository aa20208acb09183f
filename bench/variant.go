package bench

import (
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/runtime"
)

// A variant is what one measurement of a query does without.
type variant struct {
	rules    compiler.RuleSet
	rewrites runtime.Rewrites
}

func (o *Options) variants() []variant {
	variants := make([]variant, max(1, len(o.Without), len(o.Rewrites)))
	for i, rules := range o.Without {
		variants[i].rules = rules
	}
	for i, rewrites := range o.Rewrites {
		variants[i].rewrites = rewrites
	}
	return variants
}

func (v variant) String() string {
	names, every := "", runtime.Rewrites(0)
	for _, rewrite := range runtime.AllRewrites() {
		every |= rewrite
	}
	switch {
	case v == variant{}:
		return "all"
	case v.rules == compiler.AllRules && (v.rewrites == 0 || v.rewrites == every):
		return "none"
	case v.rules != 0 && v.rewrites != 0:
		names = v.rules.String() + "," + v.rewrites.String()
	case v.rules != 0:
		names = v.rules.String()
	default:
		names = v.rewrites.String()
	}
	return "without-" + names
}
