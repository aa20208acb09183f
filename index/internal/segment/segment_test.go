package segment

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/nets"
)

// randomRelations has random bits, since a segment does not care what they mean.
func randomRelations(random *rand.Rand, vocabulary int) *nets.Relations {
	r := new(nets.Relations)
	for range []int{0, 3, 8, 12, 30, 60, 200}[random.IntN(7)] {
		r.Labels = append(r.Labels, fmt.Sprintf("task %d", random.IntN(1+random.IntN(vocabulary))))
	}
	slices.Sort(r.Labels)
	r.Labels = slices.Compact(r.Labels)
	n, words := len(r.Labels), RowWords(len(r.Labels))
	r.Labels, r.Spellings = append([]string{}, r.Labels...), append([]string{}, r.Labels...)
	for x := range n {
		r.Spellings[x] = []string{"task", "Task", "TASK", " task"}[random.IntN(4)] + r.Labels[x][len("task"):]
	}
	for _, fact := range unaryFacts {
		r.SetWords(fact, make([]uint64, words))
		for x := range n {
			r.Words(fact)[x/64] |= random.Uint64() & (1 << (x % 64))
		}
	}
	for _, fact := range binaryFacts {
		matrix := make([]uint64, n*words)
		for range 3 * n {
			x, y := random.IntN(n), random.IntN(n)
			matrix[x*words+y/64] |= 1 << (y % 64)
			if fact.Symmetric() {
				matrix[y*words+x/64] |= 1 << (x % 64)
			}
		}
		r.SetWords(fact, matrix)
	}
	return r
}

func randomRows(seed uint64, count int) ([]*Row, []*nets.Relations) {
	random := rand.New(rand.NewPCG(seed, 0))
	rows, relations := make([]*Row, count), make([]*nets.Relations, count)
	for i := range rows {
		rows[i] = &Row{
			Path: fmt.Sprintf("/m/%05d", i), Name: fmt.Sprint("model ", i), Verdict: nets.Verdict(random.IntN(2)),
			AttributeNames: []string{"Owner"}, AttributeValues: []string{fmt.Sprint(i)}, Net: []byte{byte(i)},
		}
		relations[i] = randomRelations(random, 400)
		rows[i].SetRelations(relations[i])
	}
	return rows, relations
}

func stored(t *testing.T, write func(Sink) error) (*Segment, [TableCount]File) {
	t.Helper()
	var files [TableCount]File
	err := write(func(table Table, write func(io.Writer) error) error {
		var file bytes.Buffer
		err := write(&file)
		files[table].Data = file.Bytes()
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	s, err := Open(files, Version)
	if err != nil {
		t.Fatal(err)
	}
	return s, files
}

func built(t *testing.T, rows []*Row) (*Segment, [TableCount]File) {
	t.Helper()
	return stored(t, func(sink Sink) error { return Build(rows, sink, 3) })
}

func TestSegmentHoldsItsRows(t *testing.T) {
	rows, relations := randomRows(1, 300)
	s, _ := built(t, rows)
	for model, row := range rows {
		if owner, _ := s.Attribute(model, "OWNER"); s.Path(model) != row.Path || owner != row.AttributeValues[0] {
			t.Fatalf("model %d is %s of %s", model, s.Path(model), owner)
		}
		if !reflect.DeepEqual(s.Relations(model, false), relations[model]) {
			t.Fatalf("the relations of model %d differ", model)
		}
		if bit(s.Sound(), model) != (row.Verdict == nets.Sound) || bit(s.Labelled(), model) != (len(row.Labels) > 0) {
			t.Fatalf("model %d has the wrong flags", model)
		}
	}
	if _, found := s.FindLabel("task"); found {
		t.Error("found a label that no model has")
	}
}

func TestPostingsAgreeWithMatrices(t *testing.T) {
	t.Run("models so large that only the commonest labels are paired", func(t *testing.T) { checkPostings(t, 300, 200, 0) })
	t.Run("small models", func(t *testing.T) { checkPostings(t, 1500, 12, 500) })
}

// checkPostings takes, of so many random models, those with at most so many labels.
func checkPostings(t *testing.T, models, mostLabels, leastListings int) {
	rows, relations := randomRows(2, models)
	rows = slices.DeleteFunc(rows, func(row *Row) bool { return len(row.Labels) > mostLabels })
	relations = slices.DeleteFunc(relations, func(r *nets.Relations) bool { return len(r.Labels) > mostLabels })
	s, _ := built(t, rows)
	transposed, listed := 0, 0
	for x := uint32(0); int(x) < s.LabelCount(); x += 7 {
		if found, ok := s.FindLabel(s.Label(x)); !ok || found != x {
			t.Fatalf("label %d is found as %d", x, found)
		}
		for y := uint32(0); int(y) < s.LabelCount(); y += 7 {
			var want [FactCount][]uint32
			var both []uint32
			for model, r := range relations {
				i, hasX := slices.BinarySearch(r.Labels, s.Label(x))
				j, hasY := slices.BinarySearch(r.Labels, s.Label(y))
				if !hasX || !hasY {
					continue
				}
				both = append(both, uint32(model))
				for fact := range Fact(FactCount) {
					if r.Has(fact, i, j) {
						want[fact] = append(want[fact], uint32(model))
					}
				}
			}
			if posting := s.Models(x); x == y && !slices.Equal(posting.AppendTo(nil), both) {
				t.Fatalf("the posting of %d differs", x)
			}
			for fact := range Fact(FactCount) {
				if posting, ok := s.Transposed(fact, x, y); ok && (x == y || !fact.Unary()) {
					transposed++
					if !slices.Equal(posting.AppendTo(nil), want[fact]) {
						t.Fatalf("%s(%d, %d) = %v, want %v", fact, x, y, posting.AppendTo(nil), want[fact])
					}
				}
				if listing, ok := s.Listed(fact, x, y); ok && !fact.Unary() {
					listed++
					got := make([]uint32, len(both))
					if listing.Len() != len(both) || !slices.Equal(got[:listing.Select(got)], want[fact]) {
						t.Fatalf("the listing of %s(%d, %d) has %d models, want %v of %v", fact, x, y, listing.Len(), want[fact], both)
					}
				}
			}
		}
	}
	if transposed < 200 || listed < leastListings {
		t.Errorf("only %d bitmaps and %d listings were compared", transposed, listed)
	}
}

func TestMergeWritesTheBytesOfAFreshBuild(t *testing.T) {
	rows, _ := randomRows(3, 200)
	var parts [3][]*Row
	for i, row := range rows {
		parts[i%3] = append(parts[i%3], row)
	}
	var refs []Ref
	var kept []*Row
	for _, part := range parts {
		s, _ := built(t, part)
		for model := 0; model < len(part); model += 2 {
			refs, kept = append(refs, Ref{Segment: s, Model: model}), append(kept, part[model])
		}
	}
	refs[0].Edit, kept[0].Path = &Edit{Path: "/z"}, "/z"
	_, got := stored(t, func(sink Sink) error { return Merge(refs, sink, 1, func() {}) })
	_, want := built(t, kept)
	for table := range Table(TableCount) {
		if !bytes.Equal(got[table].Data, want[table].Data) {
			t.Errorf("table %s differs", table)
		}
	}
}

func TestRanges(t *testing.T) {
	var rows []*Row
	for _, path := range []string{"/a", "/a b/x", "/a#.pnml", "/a#/x", "/a#1", "/a#1.pnml#1", "/a#1/x", "/a#2", "/a/b/c", "/a/d", "/ab"} {
		rows = append(rows, &Row{Path: path})
	}
	rows[4].Part, rows[5].Part, rows[7].Part = "1", "1", "2"
	s, _ := built(t, rows)
	for location, want := range map[string][]int{
		"/": {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, "/a/": {0, 4, 7, 8, 9}, "/a/b": {8}, "/a#": {3}, "/a#1": {4, 6}, "/a#1.pnml": {5}, "/b": nil,
	} {
		var got []int
		for r := range s.Ranges(location) {
			for model := r.Start; model < r.End; model++ {
				got = append(got, model)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s holds %v, want %v", location, got, want)
		}
	}
}

func TestBitmapsAreThoseOfTheRoaringLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	const universe = 5<<16 - 100
	want := roaring.New()
	for block, count := range []int{1, maxArrayValues, 0, maxArrayValues + 1, 1<<16 - 100} {
		for _, low := range random.Perm(1<<16 - 100)[:count] {
			want.AddInt(block<<16 | low)
		}
	}
	bitmap, err := want.ToBytes()
	if err != nil {
		t.Fatal(err)
	}
	posting := countedPosting(bitmap, uint32(want.GetCardinality()))

	cells := make([]cell, universe)
	for model := range cells {
		cells[model] = cell(model) << (2 * halfBits)
		if want.ContainsInt(model) {
			cells[model] |= 1 << 3
		}
	}
	var written []byte
	writer := bitmapWriter{emit: func(_ uint64, _ int, bitmap []byte) { written = bitmap }}
	writer.load(cells)
	writer.write(7, 3)
	if !bytes.Equal(written, bitmap) {
		t.Error("our bytes are not the library's")
	}

	words := make([]uint64, (universe+63)/64)
	posting.SetIn(words)
	if !slices.Equal(posting.AppendTo(nil), want.ToArray()) || !slices.Equal(slices.Collect(posting.All()), want.ToArray()) ||
		!roaring.FromDense(words, true).Equals(want) {
		t.Error("the models differ")
	}
	candidates := roaring.New()
	for range 20000 {
		candidates.AddInt(random.IntN(universe))
	}
	if !slices.Equal(posting.AppendCommon(nil, candidates.ToArray()), roaring.And(want, candidates).ToArray()) {
		t.Error("the common models differ")
	}
}
