package segment

import (
	"context"
	"fmt"
	"hash/maphash"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
)

// A reader sums up all that one way of reading gives. Each is tried on a segment of
// its own, so that no other can find the damage for it.
type reader func(s *Segment, put func(...any))

func eachModel(read func(s *Segment, model int) any) reader {
	return func(s *Segment, put func(...any)) {
		for model := range s.Len() {
			put(read(s, model))
		}
	}
}

func readColumn(c *Column, put func(...any)) {
	for number := range c.Len() {
		posting := c.Posting(number)
		put(c.Value(number), posting.AppendTo(nil))
	}
}

var readers = map[Table][]reader{
	ModelTable: {
		eachModel(func(s *Segment, model int) any { return s.Path(model) }),
		eachModel(func(s *Segment, model int) any { return s.Seek(fmt.Sprintf("/m/%05d", model)) }),
		eachModel(func(s *Segment, model int) any { return s.Verdict(model) }),
		eachModel(func(s *Segment, model int) any {
			var d Descriptions
			s.Describe(&d, model)
			return fmt.Sprint(d.Path.At(model), d.Part.At(model), d.Name.At(model), d.Format.At(model), d.Verdict[model], d.HasOwn)
		}),
		eachModel(func(s *Segment, model int) any { value, _ := s.Attribute(model, "Owner"); return value }),
		eachModel(func(s *Segment, model int) any { return appendItems(nil, &s.models.spellings, model) }),
		eachModel(func(s *Segment, model int) any { return s.encodedTags(model) }),
	},
	RelationTable: {
		func(s *Segment, put func(...any)) { put(s.Sound(), s.Labelled()) },
		func(s *Segment, put func(...any)) { put(s.SlotColumn().All()) },
		eachModel(func(s *Segment, model int) any {
			offsets, words := s.FactColumn(facts.Always).Some([]uint32{uint32(model)})
			return words[offsets[model]:offsets[model+1]]
		}),
		eachModel(func(s *Segment, model int) any { return s.Slots(model) }),
	},
	LabelTable: {func(s *Segment, put func(...any)) {
		for i := range 2000 {
			put(s.FindLabel(fmt.Sprint("task ", i)))
		}
	}, func(s *Segment, put func(...any)) {
		for label := range uint32(s.LabelCount()) {
			posting := s.Models(label)
			put(posting.AppendTo(nil), s.StemCount(label))
		}
	}},
	PostingTable: {func(s *Segment, put func(...any)) {
		for label := range uint32(s.LabelCount()) {
			for fact := range Fact(FactCount) {
				if posting, ok := s.Transposed(fact, label, label); ok {
					put(posting.Len(), posting.AppendTo(nil))
				}
			}
		}
	}},
	TermTable: {func(s *Segment, put func(...any)) {
		for i := range 2000 {
			put(s.StemLabels(fmt.Sprint(i)))
		}
	}},
	ValueTable: {
		func(s *Segment, put func(...any)) { readColumn(ownersOf(s), put) },
		func(s *Segment, put func(...any)) { readColumn(s.PropertyColumn(Kind), put) },
		eachModel(func(s *Segment, model int) any { n, _ := ownersOf(s).Find(fmt.Sprint(model)); return n }),
	},
}

// digest returns a hash of what a reader gives, and false if the damage was noticed.
func digest(files [TableCount]File, seed maphash.Seed, read reader) (sum uint64, ok bool) {
	defer func() {
		if recovered := recover(); recovered != nil {
			_ = recovered.(runtime.Error) // any other panic is a bug
		}
	}()
	s, err := Open(files, Version)
	if err != nil {
		return 0, false
	}
	var hash maphash.Hash
	hash.SetSeed(seed)
	read(s, func(values ...any) { fmt.Fprintln(&hash, values...) })
	return hash.Sum64(), true
}

func TestNoFlippedBitChangesWhatIsRead(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 0))
	rows := make([]*Row, 1500)
	for i := range rows {
		rows[i] = &Row{Path: fmt.Sprintf("/m/%05d", i), AttributeNames: []string{"Owner"}, AttributeValues: []string{fmt.Sprint(i)}}
		label := fmt.Sprint("task ", random.IntN([]int{30, 2000}[i%2]))
		rows[i].SetLabel(label, label+"!")
		rows[i].SetProperties(&nets.Net{Transitions: []nets.Transition{{Label: label}}})
		for fact := range rows[i].facts {
			rows[i].facts[fact] = []uint64{random.Uint64() & 1}
		}
	}
	_, files := built(t, rows)
	seed := maphash.MakeSeed()
	for which, reads := range readers {
		data := files[which].Data
		for i, read := range reads {
			want, _ := digest(files, seed, read)
			noticed := 0
			for block := 0; block < len(data); block += table.BlockSize {
				at, bit := block+random.IntN(min(table.BlockSize, len(data)-block)), byte(1)<<random.IntN(8)
				data[at] ^= bit
				got, ok := digest(files, seed, read)
				data[at] ^= bit
				if !ok {
					noticed++
				} else if got != want {
					t.Fatalf("byte %d of the %s table changes what reader %d gives", at, which, i)
				}
			}
			if blocks := len(data) / table.BlockSize; noticed == 0 || which == RelationTable && noticed > blocks/4 {
				t.Errorf("reader %d of the %s table looked at %d of %d blocks", i, which, noticed, blocks)
			}
		}
	}
}

func ownersOf(s *Segment) *Column {
	owners, _ := s.AttributeColumn(context.Background(), "Owner") // only the context can fail it
	return owners
}
