package flowtest

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file plays conditions. It understands one test of one variable, and tries each value of that.

// values are those that a variable may have. A flag uses the first two.
const values = 8

// A test is a condition. The zero test is one that the game does not understand.
type test struct {
	variable string
	isFlag   bool
	// holds has a bit for each value with which it does.
	holds int
}

var testPattern = regexp.MustCompile(`^(?:[$#]\{|=)? *(!?)(\w+)(?:(==|!=|<|>)([1-3]))? *\}?$`)

func readTest(text string) (t test) {
	match := testPattern.FindStringSubmatch(strings.TrimSpace(text))
	switch {
	case match == nil || match[2] == "true":
		return t
	case match[3] == "" && match[1] == "":
		return test{match[2], true, 0b10}
	case match[3] == "":
		return test{match[2], true, 0b01}
	}
	// The values are the halves from 0 on, so that there is one between any two literals.
	literal, _ := strconv.Atoi(match[4])
	for v := range values {
		if map[string]bool{"==": v == 2*literal, "!=": v != 2*literal, "<": v < 2*literal, ">": v > 2*literal}[match[3]] {
			t.holds |= 1 << v
		}
	}
	t.variable = match[2]
	return t
}

func (t test) all() int {
	if t.isFlag {
		return 0b11
	}
	return 1<<values - 1
}

// needs returns the values that each variable may have for a piece to take just these flows, and whether there are any.
func (b *board) needs(p *piece, taken []int) (allowed map[string]int, isPossible bool) {
	allowed, isPossible = map[string]int{}, true
	isDefault := slices.ContainsFunc(taken, func(s int) bool { return b.slots[s].fallback })
	if p.chooses && len(taken) > 0 && taken[0] == p.out[len(p.out)-1] && !b.slots[taken[0]].hasCondition {
		isDefault = true
	}
	for _, s := range p.out {
		t := b.slots[s].test
		if t.variable == "" {
			continue
		}
		if _, listed := allowed[t.variable]; !listed {
			allowed[t.variable] = t.all()
		}
		if slices.Contains(taken, s) {
			allowed[t.variable] &= t.holds
		} else if !p.chooses || isDefault {
			allowed[t.variable] &^= t.holds
		}
		isPossible = isPossible && allowed[t.variable] != 0
	}
	if isDefault && !isPossible { // it is there for the unforeseen
		for variable := range allowed {
			allowed[variable] = 1<<values - 1
		}
	}
	return allowed, isPossible || isDefault
}

// A fact is something that the world knows of a pool's variable: that a value is ruled out, or that a split has tested it.
type fact struct {
	pool     *piece
	variable string
	value    int
	split    *piece
}

// number gives each fact one, so that a state can list them.
func (b *board) number(f fact) int {
	at := slices.Index(b.facts, f)
	if at < 0 {
		at, b.facts = len(b.facts), append(b.facts, f)
	}
	return at
}

func (p *piece) pool() *piece {
	for p.parent != nil {
		p = p.parent
	}
	return p
}

func (b *board) forget(world *instance, forgotten func(fact) bool) {
	world.known = slices.DeleteFunc(slices.Clone(world.known), func(number int) bool { return forgotten(b.facts[number]) })
}

// write forgets the values of the variables that a piece may write.
func (b *board) write(x *instance, p *piece) {
	restarts := p.starts && p.parent.parent == nil
	b.forget(x.world(), func(f fact) bool {
		return f.split == nil && f.pool == p.pool() && (restarts || slices.Contains(strings.Fields(p.script), f.variable))
	})
}

// decide lets a piece take some flows, and reports whether the conditions allow that. It may change x.
func (b *board) decide(x *instance, p *piece, taken []int) bool {
	allowed, isPossible := b.needs(p, taken)
	if !isPossible || !b.hasStableData {
		return isPossible && p != b.blocked
	}
	b.write(x, p)
	world, pool := x.world(), p.pool()
	for variable, mayHave := range allowed {
		passed := b.number(fact{pool: pool, variable: variable, split: p})
		if slices.Contains(world.known, passed) {
			b.forget(world, func(f fact) bool {
				return f.pool == pool && f.variable == variable && (f.split == nil || b.isBehind(f.split, p))
			})
		}
		world.known = union(world.known, passed)
		isLeft := false
		for v := range values {
			ruledOut := b.number(fact{pool: pool, variable: variable, value: v})
			if mayHave>>v&1 == 0 {
				world.known = union(world.known, ruledOut)
			}
			isLeft = isLeft || !slices.Contains(world.known, ruledOut)
		}
		if !isLeft {
			return false
		}
	}
	return true
}

// isBehind reports whether a piece never occurs in a game in which a split takes no flow.
func (b *board) isBehind(p, split *piece) bool {
	if b.occursWithout[split] == nil {
		plain := *b
		plain.hasStableData, plain.blocked = false, split
		_, seen := plain.explore(plain.start(), 1000)
		b.occursWithout[split] = seen.occurred
	}
	return !b.occursWithout[split][p]
}
