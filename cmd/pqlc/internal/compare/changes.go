package compare

// This file picks the changed relations that tell a reader most.
//
// One edit of a model changes the relations of many pairs: once a payment can be
// skipped, nothing after it needs an earlier payment. So each pair of labels gets
// only its most telling kind of change, and that is left out if a pair closer
// together has changed too. It costs the square of the shared labels, and a row
// of bits for each changed pair.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets"
)

// A Change is one relation that has changed.
type Change struct {
	Text string
	// Labels are those that it speaks of, normalised. A reworded task has both of its labels.
	Labels []string
}

// maxChanges is more than anyone reads. Two wide models can differ in millions of pairs.
const maxChanges = 1000

// A comparison holds two models' behaviour over the labels that they share.
type comparison struct {
	ctx      context.Context
	old, new *behaviour
	// labels are normalised, and names are as the new model spells them.
	labels, names []string
	// told has each pair, both ways round, that some change accounts for.
	told matrix
	// named has the labels that some change names.
	named      bitset.BitSet
	difference *Difference
}

func (d *Difference) compareRelations(ctx context.Context, old, new *nets.Relations, newLabels map[string]string) error {
	c := comparison{ctx: ctx, old: &behaviour{relations: old}, new: &behaviour{relations: new}, difference: d}
	c.matchLabels(newLabels)
	c.told = newMatrix(len(c.labels))
	for _, b := range []*behaviour{c.old, c.new} {
		if err := b.findLeads(ctx); err != nil {
			return err
		}
	}
	// Each kind of change is looked for in both directions: as a loss, and as a gain.
	lost, gained := &loss{c.old, c.new, newMatrix(len(c.labels))}, &loss{c.new, c.old, newMatrix(len(c.labels))}
	c.tellOrder(lost, isReversed, "%[2]s now comes before %[1]s, not after it")
	c.tellOrder(gained, isReversed, "%s now comes before %s, not after it")
	c.tellExclusion(gained, "%s and %s now exclude each other")
	c.tellExclusion(lost, "%s and %s can now both occur")
	c.tellOrder(lost, losesPrecedenceAndOrder, "%[2]s no longer needs an earlier %[1]s, and can come before it")
	c.tellOrder(lost, losesPrecedence, "%[2]s no longer needs an earlier %[1]s")
	c.tellOrder(gained, losesPrecedence, "%[2]s now needs an earlier %[1]s")
	c.tellLabels(lost, (*behaviour).always, "%s can now be skipped")
	c.tellLabels(gained, (*behaviour).always, "%s can no longer be skipped")
	c.tellLabels(gained, (*behaviour).repeats, "%s can now be repeated")
	c.tellLabels(lost, (*behaviour).repeats, "%s can no longer be repeated")
	c.tellOrder(lost, losesOrder, "%[2]s can now come before %[1]s")
	c.tellOrder(gained, losesOrder, "%[2]s can no longer come before %[1]s")
	c.tellOrder(lost, losesResponse, "%s no longer needs a later %s")
	c.tellOrder(gained, losesResponse, "%s now needs a later %s")
	c.tellRequirement(lost, "%s can now occur without %s")
	c.tellRequirement(gained, "%s can no longer occur without %s")
	return ctx.Err()
}

// matchLabels finds the labels that can occur in one model, and in both. An old
// label that is a key of newLabels counts as its value.
func (c *comparison) matchLabels(newLabels map[string]string) {
	old, new := c.old.relations, c.new.relations
	inOld := map[string]int{}
	for x, label := range old.Labels {
		if !occurs(old, x) {
			continue
		}
		label = cmp.Or(newLabels[label], label)
		inOld[label] = x
		if _, found := findOccurring(new, label); !found {
			c.difference.Removed = append(c.difference.Removed, old.Spellings[x])
		}
	}
	for y, label := range new.Labels {
		switch x, found := inOld[label]; {
		case !occurs(new, y):
		case !found:
			c.difference.Added = append(c.difference.Added, new.Spellings[y])
		default:
			c.old.shared, c.new.shared = append(c.old.shared, x), append(c.new.shared, y)
			c.labels, c.names = append(c.labels, label), append(c.names, strings.Join(strings.Fields(new.Spellings[y]), " "))
		}
	}
}

func findOccurring(r *nets.Relations, label string) (int, bool) {
	x, found := slices.BinarySearch(r.Labels, label)
	return x, found && occurs(r, x)
}

// A loss is a direction of comparing: what one model has and the other lacks.
type loss struct {
	had, lacks *behaviour
	// order has the pairs whose order has been found lost so far.
	order matrix
}

func isReversed(l *loss, x, y int) bool { return l.had.isBefore(x, y) && l.lacks.isBefore(y, x) }

func losesPrecedence(l *loss, x, y int) bool {
	return l.had.holds(nets.Precedes, x, y) && !l.lacks.holds(nets.Precedes, x, y)
}

// losesOrder passes over two labels that have come to lie on a loop, which is told as such.
func losesOrder(l *loss, x, y int) bool {
	isLooped := func(x int) bool { return l.lacks.repeats(x) && !l.had.repeats(x) }
	return l.had.isBefore(x, y) && l.lacks.holds(nets.Follows, y, x) && !(isLooped(x) && isLooped(y))
}

func losesPrecedenceAndOrder(l *loss, x, y int) bool {
	return losesPrecedence(l, x, y) && losesOrder(l, x, y)
}

// losesResponse passes over a response that can now be skipped, which is told as such.
func losesResponse(l *loss, x, y int) bool {
	return l.had.holds(nets.Responds, x, y) && !l.lacks.holds(nets.Responds, x, y) && l.had.always(y) == l.lacks.always(y)
}

// pairs yields the pairs of different labels, until the context ends.
func (c *comparison) pairs(yield func(x, y int) bool) {
	for x := 0; x < len(c.labels) && c.ctx.Err() == nil; x++ {
		for y := range c.labels {
			if x != y && !yield(x, y) {
				return
			}
		}
	}
}

// tellOrder tells of each pair that has changed so, unless a label between them has lost its order with one of them.
func (c *comparison) tellOrder(l *loss, changed func(l *loss, x, y int) bool, format string) {
	found := newMatrix(len(c.labels))
	for x, y := range c.pairs {
		if changed(l, x, y) && !l.order.has(x, y) {
			found.add(x, y)
			l.order.add(x, y)
		}
	}
	for x, y := range c.pairs {
		if found.has(x, y) && !l.order.chains(l.had.leads, x, y) && !l.had.leads.chains(l.order, x, y) {
			c.tellPair(x, y, true, format)
		}
	}
}

// tellExclusion tells only of the first labels of two branches, since it follows for the labels after them.
func (c *comparison) tellExclusion(l *loss, format string) {
	changed := newMatrix(len(c.labels))
	for x, y := range c.pairs {
		if l.had.relates(nets.Exclusive, x, y) && !l.lacks.relates(nets.Exclusive, x, y) {
			changed.add(x, y)
		}
	}
	for x, y := range c.pairs {
		if changed.has(x, y) {
			c.tellPair(x, y, !changed.chains(l.had.precedes, x, y) && !changed.chains(l.had.precedes, y, x), format)
		}
	}
}

// tellRequirement tells only of labels that no other change names, as it mostly follows from those.
func (c *comparison) tellRequirement(l *loss, format string) {
	for x, y := range c.pairs {
		if !l.order.has(x, y) && !l.order.has(y, x) && l.had.relates(nets.Requires, x, y) && !l.lacks.relates(nets.Requires, x, y) {
			c.tellPair(x, y, !c.named.Test(uint(x)) && !c.named.Test(uint(y)), format)
		}
	}
}

// tellPair accounts for a pair, unless a more telling change has done so.
func (c *comparison) tellPair(x, y int, isTelling bool, format string) {
	if c.told.has(x, y) {
		return
	}
	c.told.add(x, y)
	c.told.add(y, x)
	if isTelling {
		c.tell(fmt.Sprintf(format, c.names[x], c.names[y]), x, y)
	}
}

// tellLabels names in one change all the labels that have lost a property, in their order.
func (c *comparison) tellLabels(l *loss, property func(*behaviour, int) bool, format string) {
	var changed []int
	for x := range c.labels {
		if property(l.had, x) && !property(l.lacks, x) {
			changed = append(changed, x)
		}
	}
	if len(changed) == 0 {
		return
	}
	slices.SortStableFunc(changed, func(x, y int) int { return c.new.depths[x] - c.new.depths[y] })
	names := make([]string, len(changed))
	for i, x := range changed {
		names[i] = c.names[x]
	}
	list := names[len(names)-1]
	if len(names) > 1 {
		list = strings.Join(names[:len(names)-1], ", ") + " and " + list
	}
	c.tell(fmt.Sprintf(format, list), changed...)
}

func (c *comparison) tell(text string, labels ...int) {
	change := Change{Text: text}
	for _, x := range labels {
		c.named.Set(uint(x))
		change.Labels = append(change.Labels, c.labels[x])
		if old := c.old.relations.Labels[c.old.shared[x]]; old != c.labels[x] {
			change.Labels = append(change.Labels, old)
		}
	}
	if d := c.difference; len(d.Changes) < maxChanges {
		d.Changes = append(d.Changes, change)
	} else {
		d.MoreChanges++
	}
}
