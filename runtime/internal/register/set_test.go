package register

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const models = 20_000

// randomSet returns a set in any of its forms, with its members spelled out.
func randomSet(random *rand.Rand, p *Pool) (Set, []bool) {
	members := make([]bool, models)
	var s Set
	if random.IntN(4) == 0 {
		start := random.IntN(models - 3000)
		end := start + random.IntN([]int{20, 3000}[random.IntN(2)])
		s = p.Range(start, end)
		copy(members[start:end], slices.Repeat([]bool{true}, end-start))
	} else {
		var list []uint32
		for range []int{0, 2, 25, 1000}[random.IntN(4)] {
			model := random.IntN(1 + random.IntN(models))
			list, members[model] = append(list, uint32(model)), true
		}
		slices.Sort(list)
		s = List(slices.Compact(list))
		if random.IntN(2) == 0 {
			s = p.AsBitmap(s)
		}
	}
	if random.IntN(2) == 0 {
		s = s.Not()
		for model := range members {
			members[model] = !members[model]
		}
	}
	return s, members
}

func TestAndInEveryForm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var p Pool
	p.Resize(models)
	scope := p.Range(0, models).dense
	check := func(what string, s Set, member func(int) bool) {
		t.Helper()
		count := 0
		for model := range models {
			if s.Contains(uint32(model)) != member(model) {
				t.Fatalf("%s is wrong about model %d", what, model)
			} else if member(model) {
				count++
			}
		}
		if got := s.CountIn(scope, models); got != count {
			t.Fatalf("%s counts %d, want %d", what, got, count)
		}
	}
	for range 400 {
		a, inA := randomSet(random, &p)
		b, inB := randomSet(random, &p)
		both := func(model int) bool { return inA[model] && inB[model] }
		borrowed := p.And(a.Borrow(), b.Borrow())
		check("the intersection of views", borrowed, both)
		start := random.IntN(models - 3000)
		end := start + random.IntN(3000)
		check("a set without a range", p.WithoutRange(a.Borrow(), start, end), func(model int) bool { return inA[model] && (model < start || model >= end) })
		check("a borrowed operand", a, func(model int) bool { return inA[model] })
		consumed := p.Thin(p.And(p.Own(a), b))
		check("the intersection", consumed, both)
		p.Release(consumed)
	}
}
