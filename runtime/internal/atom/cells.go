package atom

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// cells reads the cells of many labels. Each set that it returns is right about its candidates.
type cells struct {
	*scan.Scanner
	reader     *Reader
	candidates register.Set
}

// among returns a reader for other candidates, which it borrows.
func (c cells) among(candidates register.Set) cells {
	c.candidates = candidates.Borrow()
	return c
}

// add adds the models of one cell to a union.
func (c *cells) add(union *register.Union, cell Cell) {
	if c.candidates.KnownEmpty() || !c.Proceeds() {
		return
	}
	switch at := c.reader.locate(cell); at.access {
	case transposed:
		c.AddPosting(union, &at.posting, c.candidates)
	case listed:
		c.Add(union, c.Listing(&at.listing))
	case rare:
		c.Add(union, (&RareCell{cell, at.posting}).Read(c.Scanner, c.candidates))
	case scanned:
		c.Add(union, (&ScannedCell{cell, at.posting, at.other}).Read(c.Scanner, c.candidates))
	}
}

// some returns the models in which a fact holds for one of xs and one of ys. A unary fact is about xs.
func (c cells) some(fact facts.Fact, xs, ys []uint32) register.Set {
	var union register.Union
	for i, x := range xs {
		if fact.Unary() {
			ys = xs[i : i+1]
		}
		for _, y := range ys {
			c.add(&union, Cell{fact, x, y})
		}
	}
	return union.Set
}

// narrow consumes a set, and keeps its models in which a unary fact holds for one of some labels.
func (c cells) narrow(models register.Set, fact facts.Fact, labels []uint32) register.Set {
	return c.And(models, c.among(models).some(fact, labels, labels))
}

// inMany returns the models that are in the sets of at least so many labels, two or three.
func (c cells) inMany(least int, labels []uint32, setOf func(label []uint32) register.Set) register.Set {
	if len(labels) < least {
		return register.Set{}
	}
	// seen[n] has the models that are in more than n sets so far.
	var seen [3]register.Union
	for i := range labels {
		set := setOf(labels[i : i+1])
		for n := least - 1; n > 0; n-- {
			c.Add(&seen[n], c.And(set.Borrow(), seen[n-1].Borrow()))
		}
		c.Add(&seen[0], set)
	}
	for _, fewer := range seen[:least-1] {
		c.Release(fewer.Set)
	}
	return seen[least-1].Set
}

// flaggedTwice returns the models in which a unary fact holds for two of some labels.
func (c cells) flaggedTwice(fact facts.Fact, labels []uint32) register.Set {
	return c.inMany(2, labels, func(label []uint32) register.Set { return c.some(fact, label, label) })
}

// several returns the models in which two labels of a task can occur.
func (c cells) several(task *Task) register.Set {
	labels := task.Numbers
	if len(labels)*len(labels)*lookupCost > task.uses+len(labels)*lookupCost*2 {
		return c.flaggedTwice(facts.Occurs, labels)
	}
	var union register.Union
	for i, second := range labels {
		for _, first := range labels[:i] {
			c.add(&union, Cell{facts.Together, first, second})
			c.add(&union, Cell{facts.Exclusive, first, second})
		}
	}
	return union.Set
}
