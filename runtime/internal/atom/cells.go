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

// A union collects the models of cells. It keeps those of postings apart to the end, as they are far more, and each merge would copy them.
type union struct{ few, many register.Union }

func (c *cells) add(u *union, cell Cell) {
	if c.candidates.KnownEmpty() || !c.Proceeds() {
		return
	}
	switch at := c.reader.locate(cell); at.access {
	case transposed:
		c.AddPosting(&u.many, &at.posting, c.candidates)
	case listed:
		c.Add(&u.few, c.Listing(&at.listing))
	case rare:
		c.Add(&u.few, (&RareCell{cell, at.posting}).Read(c.Scanner, c.candidates))
	case scanned:
		c.Add(&u.few, (&ScannedCell{cell, at.posting, at.other}).Read(c.Scanner, c.candidates))
	}
}

func (c *cells) end(u *union) register.Set { return c.Or(u.many.Set, u.few.Set) }

// some returns the models in which a fact holds for one of xs and one of ys. A unary fact is about xs.
func (c cells) some(fact facts.Fact, xs, ys []uint32) register.Set {
	var u union
	for i, x := range xs {
		if fact.Unary() {
			ys = xs[i : i+1]
		}
		for _, y := range ys {
			c.add(&u, Cell{fact, x, y})
		}
	}
	return c.end(&u)
}

// within returns the models in which one of some symmetric facts holds for two different labels.
func (c cells) within(labels []uint32, symmetric ...facts.Fact) register.Set {
	var u union
	for i, second := range labels {
		for _, first := range labels[:i] {
			for _, fact := range symmetric {
				c.add(&u, Cell{fact, first, second})
			}
		}
	}
	return c.end(&u)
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
	if int64(len(labels))*int64(len(labels)-2)*lookupCost > int64(task.uses) { // the pairs are more work than the labels' own postings
		return c.flaggedTwice(facts.Occurs, labels)
	}
	return c.within(labels, facts.Together, facts.Exclusive)
}
