package stored

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// A Block visits models one after another. Most of that time goes to cache misses, so it
// finds the slots of tasks, and fetches facts, in tight loops that have many misses under way at once.
// It serves one goroutine, and its zero value is ready for use.
type Block struct {
	models  []uint32
	columns [facts.Count]kernel.Matrices
	// current is the position of the model in view, and fetched how far each column may be read.
	current int
	fetched [facts.Count]int
	// touched keeps the compiler from dropping the loads of [touch].
	touched uint64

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
	b.models, b.fetched, b.view = models, [facts.Count]int{}, View{Segment: segment, block: b}
	b.masks, b.found = resized(b.masks, len(models)), resized(b.found, len(models)*len(tasks))
	b.slots, b.wide = resized(b.slots, len(tasks)), resized(b.wide, len(tasks))
	clear(b.found)
	for start := 0; start < len(models); {
		end := start + kernel.Masks(b.masks[start:], models[start:], column)
		b.touched = uint64(touch(models[start:end], column.Offsets, column.Labels))
		for t, task := range tasks {
			task.find(b.found[t*len(models):][start:end], b.masks[start:end], models[start:end], column)
		}
		start = end + 1 // that model has more than a word of slots
	}
	for i, model := range models {
		v := &b.view
		b.current = i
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

// fetchModels is the number of models whose facts are fetched together. A fact that few of them need wastes the rest.
const fetchModels = 32

// fetch checks a column for the model in view and the next ones, and brings their words into the cache.
func (b *Block) fetch(fact facts.Fact) {
	b.fetched[fact] = min(b.current+fetchModels, len(b.models))
	models, c := b.models[b.current:b.fetched[fact]], &b.columns[fact]
	c.Offsets, c.Words = b.view.Segment.FactsOf(fact, models)
	b.touched = touch(models, c.Offsets, c.Words)
}

// touch loads the first and the last value of each model. No branch depends on those, so the loads overlap.
func touch[T uint32 | uint64](models []uint32, offsets []int32, values []T) (sum T) {
	for _, model := range models {
		if start, end := offsets[model], offsets[model+1]; start < end {
			sum += values[start] + values[end-1]
		}
	}
	return sum
}

func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }
