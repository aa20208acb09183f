package bdd

import (
	"math/rand/v2"
	"testing"
)

// Over six members, a family is also one word with a bit for each set.
func TestFamiliesAgreeWithTruthTables(t *testing.T) {
	const members = 6
	var s Store
	table := func(holds func(set []bool) bool) (word uint64) {
		for number := range 64 {
			set := make([]bool, members)
			for i := range set {
				set[i] = number>>i&1 == 1
			}
			if holds(set) {
				word |= 1 << number
			}
		}
		return word
	}
	random, families := rand.New(rand.NewPCG(1, 1)), []Family{None, All}
	byTable := map[uint64]Family{}
	for range 3000 {
		a, b := families[random.IntN(len(families))], families[random.IntN(len(families))]
		member, present := random.Int32N(members), random.IntN(2) == 0
		for f, want := range map[*Family]func([]bool) bool{
			new(s.Where(member, present)):    func(set []bool) bool { return set[member] == present },
			new(s.Or(a, b)):                  func(set []bool) bool { return s.Has(a, set) || s.Has(b, set) },
			new(s.And(a, b)):                 func(set []bool) bool { return s.Has(a, set) && s.Has(b, set) },
			new(s.AndNot(a, b)):              func(set []bool) bool { return s.Has(a, set) && !s.Has(b, set) },
			new(s.Given(a, member, present)): func(set []bool) bool { set[member] = present; return s.Has(a, set) },
		} {
			word, picked := table(want), make([]bool, members)
			s.Pick(*f, picked)
			if table(func(set []bool) bool { return s.Has(*f, set) }) != word || s.Has(*f, picked) != (word != 0) {
				t.Fatalf("family %d is not %064b", *f, word)
			}
			if earlier, ok := byTable[word]; ok && earlier != *f {
				t.Fatalf("families %d and %d are equal", earlier, *f)
			}
			byTable[word] = *f
		}
		for len(families) < len(s.nodes)+2 {
			families = append(families, Family(len(families)))
		}
	}
}
