package stored

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// A Block visits models one after another. It fetches and checks each column once
// for all of them, and finds the slots of some tasks in a tight loop for each task.
// It serves one goroutine, and its zero value is ready for use.
type Block struct {
	models  []uint32
	columns [facts.Count]kernel.Matrices
	// fetched has a bit for each column that may be read for these models.
	fetched uint64

	view View
	// masks has a bit for each slot of each model, and found the slots of each task, task by task.
	masks, found []uint64
	slots, wide  []Slots
}

// Forget lets go of the index.
func (b *Block) Forget() {
	if b.models != nil {
		b.models, b.view = nil, View{}
		clear(b.columns[:])
	}
}

// Each sets passed[i] to one if models[i] passes a test, and to zero if not. The test
// gets the slots of each task, without those of dead labels unless all models are sound.
func (b *Block) Each(segment *index.Segment, models []uint32, passed []uint8, tasks []*Labels, sound bool, test func(*View, []Slots) (bool, error)) error {
	var column kernel.Slots
	column.Offsets, column.Labels = segment.SlotsOf(models)
	b.models, b.fetched, b.view = models, 0, View{Segment: segment, block: b}
	b.masks, b.found = resized(b.masks, len(models)), resized(b.found, len(models)*len(tasks))
	b.slots, b.wide = resized(b.slots, len(tasks)), resized(b.wide, len(tasks))
	clear(b.found)
	for start := 0; start < len(models); {
		end := start + kernel.Masks(b.masks[start:], models[start:], column)
		for t, task := range tasks {
			task.find(b.found[t*len(models):][start:end], b.masks[start:end], models[start:end], column)
		}
		start = end + 1 // that model has more than a word of slots
	}
	for i, model := range models {
		v := &b.view
		v.Model, v.Labels = model, column.Labels[column.Offsets[model]:column.Offsets[model+1]]
		for t := range b.slots {
			if len(v.Labels) <= 64 {
				b.slots[t] = b.found[t*len(models)+i:][:1]
			} else {
				b.wide[t] = v.Find(b.wide[t], tasks[t].Numbers)
				b.slots[t] = b.wide[t]
			}
			if !sound {
				v.Occurring(b.slots[t])
			}
		}
		passes, err := test(v, b.slots)
		if err != nil {
			return err
		}
		var flag uint8
		if passes {
			flag = 1
		}
		passed[i] = flag
	}
	return nil
}

func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }

// Labels are those of one task in one segment, ready to be found in many models.
type Labels struct {
	// Numbers ascend.
	Numbers []uint32
	// members, unless nil, has a bit for each label from the first of Numbers on, and one more that is not set.
	members Slots
}

// fewLabels is the number of labels up to which a vector search for each beats looking up each slot.
const fewLabels = 6

// LabelsOf takes over ascending numbers.
func LabelsOf(numbers []uint32) Labels {
	l := Labels{Numbers: numbers}
	if len(numbers) <= fewLabels {
		return l
	}
	// The bits may take a few kilobytes, and eight bytes more for each label.
	if words := int(numbers[len(numbers)-1]-numbers[0]+1)/64 + 1; words <= 512+len(numbers) {
		l.members = make(Slots, words)
		for _, number := range numbers {
			l.members.Add(int(number - numbers[0]))
		}
	}
	return l
}

// find adds to dst[i] the slots of models[i] that hold one of the labels. The models have at most 64 slots.
func (l *Labels) find(dst, masks []uint64, models []uint32, column kernel.Slots) {
	if l.members == nil && len(l.Numbers) <= 4*fewLabels {
		for _, label := range l.Numbers {
			kernel.Find(dst, masks, models, column, label)
		}
		return
	}
	for i, model := range models {
		dst[i] = l.among(column.Labels[column.Offsets[model]:column.Offsets[model+1]])
	}
}

// among returns a bit for each of up to 64 labels that is one of these.
func (l *Labels) among(labels []uint32) (found uint64) {
	if l.members == nil {
		for slot, label := range labels {
			if _, ok := slices.BinarySearch(l.Numbers, label); ok {
				found |= 1 << slot
			}
		}
		return found
	}
	members, first, outside := l.members, l.Numbers[0], uint32(64*len(l.members)-1)
	for _, label := range slices.Backward(labels) {
		at := min(label-first, outside) // no branch to mispredict
		found = found<<1 | members[at>>6]>>(at&63)&1
	}
	return found
}
