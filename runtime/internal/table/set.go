package table

import (
	"cmp"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A setVector lists the labels of a set for each model. The code of a label is
// its number in the segment. Those that only the query has come after them.
//
// A literal task gives the labels that the query writes for it, whether or not
// the model has them, and those of its other labels that the model has.
type setVector struct {
	segment *index.Segment
	// The codes of model m are codes[starts[m]:ends[m]].
	starts, ends []int32
	codes        []uint32
	// whole is set if the lists are the segment's own: each model's set is all of its labels.
	whole bool
	// foreign are the normalised labels that the segment lacks.
	foreign []string
	// written holds the query's spellings, for the models that lack a label.
	written map[uint32]string
}

func (b *builder) setVector(r ir.Register, segment *index.Segment, among *roaring.Bitmap) (vector, error) {
	v := &setVector{segment: segment, written: map[uint32]string{}}
	if v.whole = b.IsAllLabels(r); v.whole || among.IsEmpty() {
		return v, nil
	}
	models := int(among.Maximum()) + 1
	if err := b.reserve(8 * models); err != nil {
		return nil, err
	}
	v.starts, v.ends = make([]int32, models), make([]int32, models)
	filler := setFiller{setVector: v, source: b, tasks: map[ir.TaskID]taskCodes{}, foreignCodes: map[string]uint32{}}
	return v, b.Set(r, segment, among, filler.add)
}

func (v *setVector) codesOf(model uint32) []uint32 {
	if v.whole {
		return v.segment.ModelSlots(model)
	}
	return v.codes[v.starts[model]:v.ends[model]]
}

func (v *setVector) text(code uint32) string {
	if i := int(code) - v.segment.LabelCount(); i >= 0 {
		return v.foreign[i]
	}
	return v.segment.Label(code)
}

func (v *setVector) size() int     { return v.segment.LabelCount() + len(v.foreign) }
func (v *setVector) ordered() bool { return len(v.foreign) == 0 }

func (v *setVector) count(models *roaring.Bitmap, counts, first []uint32, cancelled func() bool) {
	if chosen := int(models.GetCardinality()); v.whole && 2*chosen > v.segment.Len() && 2*v.segment.LabelCount() < chosen {
		v.countByPostings(models, counts, first, cancelled)
		return
	}
	for block := range blocks(models) {
		for _, model := range block {
			if cancelled() {
				return
			}
			for _, code := range v.codesOf(model) {
				if counts[code] == 0 {
					first[code] = model
				}
				counts[code]++
			}
		}
	}
}

// countByPostings counts the labels of most of a segment's models: it takes the others off the
// postings' lengths. Looking up a posting costs about as much as reading two models.
func (v *setVector) countByPostings(models *roaring.Bitmap, counts, first []uint32, cancelled func() bool) {
	v.count(roaring.Flip(models, 0, uint64(v.segment.Len())), counts, first, cancelled)
	chosen := models.ToBitSet()
	for label := range counts {
		posting := v.segment.Posting(uint32(label))
		counts[label] = uint32(posting.Len()) - counts[label]
		if cancelled() {
			return
		}
		for model := range posting.All() {
			first[label] = model
			if counts[label] == 0 || chosen.Test(uint(model)) {
				break
			}
		}
	}
}

// appendSpelling appends a label as a model spells it, or else as the query does.
func (v *setVector) appendSpelling(buffer []byte, model, code uint32) []byte {
	if slot, has := slices.BinarySearch(v.segment.ModelSlots(model), code); has {
		return v.segment.AppendSpelling(buffer, int(model), slot)
	}
	return append(buffer, v.written[code]...)
}

// A setFiller adds one model's set after another to a vector.
type setFiller struct {
	*setVector
	source *builder

	mu           sync.Mutex
	tasks        map[ir.TaskID]taskCodes
	foreignCodes map[string]uint32
}

// taskCodes are the labels that the query writes for a task, and all of its labels that the segment has.
type taskCodes struct{ written, all []uint32 }

func (f *setFiller) add(model uint32, slots []uint64, literals []ir.TaskID) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	start, own := len(f.codes), f.segment.ModelSlots(model)
	for slot := range bitset.From(slots).EachSet() {
		f.codes = append(f.codes, own[slot])
	}
	for _, id := range literals {
		task := f.task(id)
		f.codes = append(f.codes, task.written...)
		for _, label := range own {
			if _, matches := slices.BinarySearch(task.all, label); matches {
				f.codes = append(f.codes, label)
			}
		}
	}
	if added := f.codes[start:]; len(literals) > 0 {
		slices.SortFunc(added, f.compare)
		f.codes = f.codes[:start+len(slices.Compact(added))]
	}
	f.starts[model], f.ends[model] = int32(start), int32(len(f.codes))
	return f.source.reserve(4 * (len(f.codes) - start))
}

func (v *setVector) compare(a, b uint32) int {
	if int(max(a, b)) < v.segment.LabelCount() {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(v.text(a), v.text(b))
}

func (f *setFiller) task(id ir.TaskID) taskCodes {
	codes, known := f.tasks[id]
	if known {
		return codes
	}
	for part := range f.source.Program.Tasks[id].Alternatives() {
		if part.Match != ir.Like {
			spelling := f.segment.Glossary().Reword(part.Label)
			code := f.code(nets.Normalize(spelling))
			codes.written, f.written[code] = append(codes.written, code), cmp.Or(f.written[code], spelling)
		}
	}
	for _, label := range f.source.Tasks[id].Labels {
		if number, has := f.segment.FindLabel(label); has {
			codes.all = append(codes.all, number)
		}
	}
	f.tasks[id] = codes
	return codes
}

func (f *setFiller) code(label string) uint32 {
	code, known := f.segment.FindLabel(label)
	if !known {
		code, known = f.foreignCodes[label]
	}
	if !known {
		code, f.foreign = uint32(f.size()), append(f.foreign, label)
		f.foreignCodes[label] = code
	}
	return code
}
