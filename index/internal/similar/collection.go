package similar

import (
	"context"
	"iter"
	"sync"
)

// A Dictionary is the labels of one segment, numbered in byte order.
type Dictionary interface {
	LabelCount() int
	Label(label uint32) string
	FindLabel(text string) (label uint32, ok bool)
	// StemLabels returns, in ascending order, the labels that have a stem.
	StemLabels(stem string) []uint32
	// StemsStarting yields the stems that start with a prefix.
	StemsStarting(prefix string) iter.Seq[string]
	// StemCount returns the number of distinct stems in a label.
	StemCount(label uint32) int
}

// A Part is a dictionary, some of whose labels may be left from deleted models.
type Part struct {
	Dictionary
	// Live reports whether a label is still in use. It is nil if all are.
	Live func(label uint32) bool
}

// A Collection is the distinct live labels of its parts, and answers the same
// however they are divided. It is fastest with the largest part first, and is
// safe for concurrent use.
type Collection struct {
	parts []Part
	size  func() int
	// unlisted returns the labels that the tables of stems do not lead to.
	unlisted func() []string
	// rarities caches the inverse document frequency of stems.
	rarities sync.Map
}

// NewCollection reads nothing until it is asked.
func NewCollection(parts []Part) *Collection {
	c := &Collection{parts: parts}
	c.size, c.unlisted = sync.OnceValue(c.countLabels), sync.OnceValue(c.findUnlisted)
	return c
}

// A Match is a label, in the dictionary's memory, and its score.
type Match struct {
	Label string
	Score float64
}

// Tolerance is how far below a threshold a score still passes.
const Tolerance = 1e-9

// owns reports whether a part is the first in which one of its labels is live,
// so that each label of the collection has exactly one owner.
func (c *Collection) owns(part int, label uint32) bool {
	p := &c.parts[part]
	if p.Live != nil && !p.Live(label) {
		return false
	}
	return part == 0 || !anyHas(c.parts[:part], p.Label(label))
}

func (c *Collection) ownsAll(part int) bool { return part == 0 && c.parts[0].Live == nil }

func anyHas(parts []Part, text string) bool {
	for _, p := range parts {
		if label, ok := p.FindLabel(text); ok && (p.Live == nil || p.Live(label)) {
			return true
		}
	}
	return false
}

// pollEvery is the labels between two looks at a context: some milliseconds of stemming.
const pollEvery = 1024

// stopped reports, for every so many steps of a loop, whether the context has ended.
func stopped(ctx context.Context, step int) bool { return step%pollEvery == 0 && ctx.Err() != nil }

// All yields each label once.
func (c *Collection) All(ctx context.Context) iter.Seq[string] {
	return func(yield func(string) bool) {
		for part, p := range c.parts {
			for label := range uint32(p.LabelCount()) {
				if stopped(ctx, int(label)) || c.owns(part, label) && !yield(p.Label(label)) {
					return
				}
			}
		}
	}
}

// scoreAll is for a threshold that every label passes.
func (c *Collection) scoreAll(ctx context.Context, score func(label string) float64) []Match {
	var matches []Match
	for label := range c.All(ctx) {
		matches = append(matches, Match{label, score(label)})
	}
	return matches
}

func (c *Collection) countLabels() (n int) {
	for part, p := range c.parts {
		if c.ownsAll(part) {
			n += p.LabelCount()
			continue
		}
		for label := range uint32(p.LabelCount()) {
			if c.owns(part, label) {
				n++
			}
		}
	}
	return n
}
