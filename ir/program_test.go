package ir

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestText(t *testing.T) {
	const want = `r0   models   = true
r1   models   = false
r2   models   = location "/sales"
r3   models   = holds TotalCausal("pay", ~"ship\n\x1b")
r4   models   = executes <"pay", *, "prüfen"[0.8]>
r5   literals = tasks {"pay", "prüfen"[0.8]}
r6   slots    = slots
r7   mixed    = union r5, r6
r8   slots    = intersect r7, r6
r9   mixed    = except r7, r5
r10  literals = keep ExistConcurrent(r5, all r9)
r11  models   = nonempty r10
r12  models   = exists AlwaysOccurs(r8)
r13  models   = forall Conflict(r5, any r6)
r14  models   = not r1
r15  models   = and r0, r2, r3, r14
r16  models   = or r4, r11
r17  models   = andnot r15, r16, r12, r13
select "Owner", * from r17
r0  models   = true
select count from r0
r0  slots    = with "Role", $who
r1  models   = compare "Cost" >= -1.5
r2  models   = holds AtMost("pay" | LIKE "settle%" | ~$what, 2)
r3  models   = executes <?, * EXCEPT "pay" | LIKE "settle%" | ~$what, ? EXCEPT "pay" | LIKE "settle%" | ~$what>
r4  models   = compare "Owner" LIKE $who
select "Owner", r2 as "late", count from r4 group by "Owner", r2, r0 order by count desc, "Owner" numeric limit 3
r0  models   = true
r1  models   = holds CanOccur("pay")
r2  models   = false
r3  models   = not r2
rule "paid" (warning) over r0, applicable in r1, requires r2, violated by r3
r0  models   = true
r1  models   = false
insert <*, "audit"> into r0, lacking in r1
`
	var got string
	var instructions []Instruction
	for _, p := range append(everyOperation(), everyStatement()...) {
		got, instructions = got+p.String(), append(instructions, p.Instructions...)
	}
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	for op := range Op(math.MaxUint8) {
		if op.known() != slices.ContainsFunc(instructions, func(in Instruction) bool { return in.Op == op }) {
			t.Errorf("%s lacks a shape or a case in this test", op)
		}
	}
}

func TestValidate(t *testing.T) {
	for want, spoil := range map[string]func(*Program){
		"no instructions":                     func(p *Program) { p.Instructions = nil },
		"does not define models":              func(p *Program) { p.Instructions = p.Instructions[:7] },
		"both a count and columns":            func(p *Program) { p.Count = true },
		"task 0: unknown way to match":        func(p *Program) { p.Tasks[0].Match = 4 },
		"task 1: it has a threshold":          func(p *Program) { p.Tasks[1].Threshold = 0.5 },
		"task 2: the threshold NaN":           func(p *Program) { p.Tasks[2].Threshold = math.NaN() },
		"r0 (op20): unknown operation":        func(p *Program) { p.Instructions[0].Op = 20 },
		"r0 (true): it takes no path":         func(p *Program) { p.Instructions[0].Path = "/a" },
		"r0 (true): wrong number of tasks":    func(p *Program) { p.Instructions[0].Tasks = []TaskID{0} },
		"r2 (location): its span is outside":  func(p *Program) { p.Source = "short" },
		"r3 (holds): unknown predicate 99":    func(p *Program) { p.Instructions[3].Predicate = 99 },
		"r3 (holds): wrong number of tasks":   func(p *Program) { p.Instructions[3].Predicate = 0 },
		"r3 (holds): there is no task 3":      func(p *Program) { p.Instructions[3].Tasks[0] = 3 },
		"r4 (executes): there is no task -5":  func(p *Program) { p.Instructions[4].Tasks[0] = -5 },
		"r5 (tasks): there is no task -1":     func(p *Program) { p.Instructions[5].Tasks[0] = Wildcard },
		"r7 (union): r0 has the wrong type":   func(p *Program) { p.Instructions[7].Args[0] = 0 },
		"r10 (keep): unknown quantifier":      func(p *Program) { p.Instructions[10].Inner = 2 },
		"r10 (keep): wrong number of operand": func(p *Program) { p.Instructions[10].Predicate = 0 },
		"r14 (not): r14 is not an earlier":    func(p *Program) { p.Instructions[14].Args[0] = 14 },
		"r14 (not): r-1 is not an earlier":    func(p *Program) { p.Instructions[14].Args[0] = -1 },
		"r14 (not): r6 has the wrong type":    func(p *Program) { p.Instructions[14].Args[0] = 6 },
		"r15 (and): wrong number of operands": func(p *Program) { p.Instructions[15].Args = []Register{0} },
	} {
		p := everyOperation()[0]
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestValidateAllocatesNothing(t *testing.T) {
	p := everyOperation()[0]
	var err error
	if n := testing.AllocsPerRun(10, func() { err = p.Validate() }); n > 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
}
