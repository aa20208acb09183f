package compiler

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// maxSteps bounds the operands that the programs of one text have in all. A
// text of the greatest length stays below it, unless it uses a named task or an
// earlier query's variable many times over: each use is a copy.
const maxSteps = 1 << 22

// instructionSteps is what an inherited instruction counts for, as it takes the memory of several operands.
const instructionSteps = 3

// stepsBetweenChecks is about a millisecond of lowering or optimising.
const stepsBetweenChecks = 1 << 12

// A checker collects the faults of a file, and says when to stop looking for more.
type checker struct {
	ctx    context.Context
	file   *grammar.File
	faults []*grammar.Error
	// failed is set by any fault, and halted once further work is pointless.
	failed, halted bool
	steps          int
}

// fail records the fault that report makes about n, unless one is known there:
// a query that inherits an assignment meets its faults again.
func (c *checker) fail(n *grammar.Node, report func() *grammar.Error) ir.Register {
	c.failed = true
	if !c.halted && !slices.ContainsFunc(c.faults, func(e *grammar.Error) bool { return e.Span.Start == n.Span.Start }) {
		c.faults = append(c.faults, report())
		c.halted = len(c.faults) == grammar.MaxErrors
	}
	return unset
}

// spend counts the steps that n takes, and reports whether to take them.
func (c *checker) spend(n *grammar.Node, steps int) bool {
	before := c.steps
	if c.steps += steps; c.steps/stepsBetweenChecks != before/stepsBetweenChecks {
		c.checkLimits(n)
	}
	return !c.halted
}

func (c *checker) checkLimits(n *grammar.Node) {
	if c.steps > maxSteps {
		c.tooMany(n, maxSteps, "operands in the programs of one text")
	} else if c.ctx.Err() == nil {
		return
	}
	c.failed, c.halted = true, true
}

func (c *checker) tooMany(n *grammar.Node, limit int, what string) {
	c.fail(n, func() *grammar.Error {
		return c.file.Errorf(n.Span, "there are more than the limit of %d %s", limit, what)
	})
}

func (c *checker) err() error {
	switch {
	case c.ctx.Err() != nil:
		return context.Cause(c.ctx)
	case c.failed:
		return grammar.Join(c.faults)
	}
	return nil
}
