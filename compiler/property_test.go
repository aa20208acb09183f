package compiler_test

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/testdata/draws"
)

// queryForms is a grammar of valid queries, in which "$" and a letter stands
// for one of that letter's forms. The first two forms do not recurse.
var queryForms = map[byte][]string{
	'q': {`SELECT * FROM * WHERE $c`, `SELECT * FROM $l WHERE $c`, `SELECT * FROM $l, $l`, `x = $s; SELECT * FROM * WHERE $c`},
	'l': {`"/a"`, `"/b"`, `*`, `($q)`},
	'c': {
		`$u($t)`, `$b($t, $t)`, `TRUE`, `FALSE`, `Executes(<*, $t, *>)`,
		`NOT $c`, `($c AND $c)`, `($c OR $c)`, `($c AND NOT $c AND $c)`, `($c OR $c AND $c)`, `($c IS TRUE)`, `($c IS FALSE)`,
		`$u($s, $a)`, `$b($t, $s, $a)`, `$b($s, $s, $a)`, `$b($s, $s, SOME)`, `$b($s, $s, EACH)`,
		`$t IN $s`, `$s EQUALS $s`, `$s NOT EQUALS $s`, `$s OVERLAPS WITH $s`, `$s IS SUBSET OF $s`, `$s IS PROPER SUBSET OF $s`,
	},
	's': {
		`x`, `{$t}`, `{}`, `{$t, $t}`, `GetTasks()`, `($s UNION $s)`, `$s INTERSECT $s`, `$s EXCEPT $s`,
		`GetTasks$u($s)`, `GetTasks$b($s, $s, $a)`,
	},
	't': {`"a"`, `"b"`, `~"a"`, `"c"[0.5]`},
	'u': {`CanOccur`, `AlwaysOccurs`},
	'b': {`CanConflict`, `TotalCausal`},
	'a': {`ANY`, `ALL`},
}

func randomQuery(random *rand.Rand) string {
	return derive(random, queryForms, `x = GetTasks(); x = $s; $q;`)
}

func derive(random *rand.Rand, forms map[byte][]string, start string) string {
	var out strings.Builder
	var write func(form string, depth int)
	write = func(form string, depth int) {
		for {
			before, after, found := strings.Cut(form, "$")
			out.WriteString(before)
			if !found {
				return
			}
			choices := forms[after[0]]
			if depth > 4 && strings.IndexByte("qlcs", after[0]) >= 0 {
				choices = choices[:2]
			}
			write(choices[random.IntN(len(choices))], depth+1)
			form = after[1:]
		}
	}
	write(start, 0)
	return out.String()
}

// A world is one imaginary model. Each task is one of four values, so that
// tasks often turn out equal, and every fact about them is a coin toss.
type world uint64

func (w world) toss(facts ...any) uint64 {
	h := fnv.New64a()
	fmt.Fprintln(h, w, facts)
	return rand.NewPCG(h.Sum64(), 0).Uint64()
}

// results interprets a program, and returns the answer and the other registers
// that it names. A set is a bit for each value, and a condition is 0 or 1.
func (w world) results(p *ir.Program) []uint8 {
	registers := make([]uint8, len(p.Instructions))
	for i, in := range p.Instructions {
		var args []uint8
		for _, r := range in.Args {
			args = append(args, registers[r])
		}
		for _, id := range in.Tasks {
			if id < 0 {
				args = append(args, 0)
			} else {
				args = append(args, 1<<(w.toss(p.Tasks[id].String())%4))
			}
		}
		registers[i] = w.step(in, args)
	}
	results := []uint8{registers[len(registers)-1]}
	for _, c := range slices.Concat(p.Columns, p.GroupBy) {
		if c.Kind == ir.SetColumn || c.Kind == ir.ConditionColumn {
			results = append(results, registers[c.Register])
		}
	}
	if r := p.Rule; r != nil {
		results = append(results, registers[r.Scope], registers[r.Requirement], registers[r.Applicable])
	}
	return results
}

func (w world) step(in ir.Instruction, args []uint8) uint8 {
	union := func(sets []uint8) (all uint8) {
		for _, set := range sets {
			all |= set
		}
		return all
	}
	switch in.Op {
	case ir.OpTrue:
		return 1
	case ir.OpLocation, ir.OpHolds, ir.OpExecutes, ir.OpCompare:
		return uint8(w.toss(in.Op, in.Predicate, in.Times, in.Path, in.Comparison, args) % 2)
	case ir.OpSlots, ir.OpWith:
		return uint8(w.toss(in.Op, args) % 16)
	case ir.OpNot:
		return 1 - args[0]
	case ir.OpAnd, ir.OpIntersect:
		for _, arg := range args {
			args[0] &= arg
		}
		return args[0]
	case ir.OpAndNot, ir.OpExcept:
		return args[0] &^ union(args[1:])
	case ir.OpNonEmpty:
		return min(args[0], 1)
	case ir.OpKeep:
		return w.keep(in, args)
	case ir.OpExists:
		return min(w.keep(in, args), 1)
	case ir.OpForAll:
		return 1 - min(args[0]&^w.keep(in, args), 1)
	}
	return union(args)
}

func (w world) keep(in ir.Instruction, sets []uint8) (kept uint8) {
	facts := w.toss(in.Predicate)
	if len(sets) == 1 {
		return sets[0] & uint8(facts)
	}
	for rest := sets[0]; rest != 0; rest &= rest - 1 {
		x := bits.TrailingZeros8(rest)
		related := uint8(facts>>(8*x)) & sets[1]
		if in.Inner == ir.Any && related != 0 || in.Inner == ir.All && related == sets[1] {
			kept |= 1 << x
		}
	}
	return kept
}

func locations(p *ir.Program) []string {
	var paths []string
	for _, in := range p.Instructions {
		if in.Op == ir.OpLocation {
			paths = append(paths, in.Path)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

func checkOptimiser(t *testing.T, text string, without compiler.RuleSet) {
	t.Helper()
	plain, optimised := compile(t, text, compiler.AllRules), compile(t, text, without)
	if !slices.Equal(locations(plain), locations(optimised)) || !reflect.DeepEqual(plain.Tasks, optimised.Tasks) {
		t.Fatalf("%s\nwithout %q loses a location or a task:\n%s", text, without, optimised)
	}
	for w := range world(12) {
		if !slices.Equal(w.results(plain), w.results(optimised)) {
			t.Fatalf("%s\nwithout %q differs in world %d:\n%s", text, without, w, optimised)
		}
	}
}

func TestEverySetOfRulesKeepsTheMeaning(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for i := range draws.Count(4096) {
		text := randomQuery(random)
		if i%4 == 0 {
			text = anyStatement(random)
		}
		checkOptimiser(t, text, 0)
		checkOptimiser(t, text, compiler.RuleSet(random.Uint32())&compiler.AllRules)
	}
}

func FuzzCompile(f *testing.F) {
	random := rand.New(rand.NewPCG(4, 5))
	for i := range 40 {
		f.Add(randomQuery(random), uint8(i*i))
		f.Add(anyStatement(random), uint8(i*i))
	}
	f.Fuzz(func(t *testing.T, text string, without uint8) {
		program, err := compiler.Compile(text, compiler.Options{})
		if err != nil {
			if e := new(grammar.Error); !errors.As(err, &e) || strings.Count(err.Error(), "\n") >= 4*len(e.All()) {
				t.Fatalf("malformed error %q", err)
			}
			return
		}
		checkOptimiser(t, text, 0)
		checkOptimiser(t, text, compiler.RuleSet(without)&compiler.AllRules)
		emit(t, program, "")
		formatted, err := compiler.Format("", text)
		if err != nil {
			t.Fatal(err)
		}
		if again := compile(t, formatted, 0); again.String() != program.String() {
			t.Fatalf("formatting changed the program from\n%sto\n%s", program, again)
		}
	})
}
