package main

import (
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/runtime"
)

// rulesFlag switches optimisations off, to weigh or test them.
type rulesFlag struct {
	Without ruleSet `placeholder:"RULES" help:"Switch off rules of the optimiser or rewrites of the binder: all, or any of ${rules}, with commas between them."`
}

// A ruleSet has rules of the optimiser and rewrites of the binder.
type ruleSet struct {
	compiler.RuleSet
	Rewrites runtime.Rewrites
}

// ruleNames lists what a ruleSet can have.
func ruleNames() string {
	names := strings.Split(compiler.AllRules.String(), ",")
	for _, rewrite := range runtime.AllRewrites() {
		names = append(names, rewrite.String())
	}
	return strings.Join(names, ", ")
}

func (s *ruleSet) UnmarshalText(text []byte) error {
	for name := range strings.SplitSeq(strings.ToLower(string(text)), ",") {
		name = strings.TrimSpace(name)
		rewrite, isRewrite := runtime.LookupRewrite(name)
		rules, err := compiler.ParseRules(name)
		if err != nil && !isRewrite {
			return fmt.Errorf("unknown rule %q; the rules are %s, or all", name, ruleNames())
		}
		s.RuleSet, s.Rewrites = s.RuleSet|rules, s.Rewrites|rewrite
		if name == "all" {
			for _, rewrite := range runtime.AllRewrites() {
				s.Rewrites |= rewrite
			}
		}
	}
	return nil
}
