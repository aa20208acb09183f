package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// An instruction is an [ir.Instruction] in the making. It holds no pointer, so
// that copying it is cheap and the collector passes it over.
// With no more than four fields at each level, Go keeps it in registers.
type instruction struct {
	operation
	// The operands are code.operands[first:first+count]. They are task numbers
	// where readsTasks says so, a position in code.paths for OpLocation or in
	// code.comparisons for OpCompare, and otherwise registers.
	first, count int32
	span         ir.Span
}

// An operation is what an instruction does with its operands.
type operation struct {
	op        ir.Op
	predicate ir.Predicate
	inner     ir.Quantifier
	// times is the number that a counting predicate takes.
	times int32
}

// An operand is a register, a task, a path or a comparison, by its number.
type operand = ir.Register

func readsTasks(op ir.Op) bool {
	return op == ir.OpHolds || op == ir.OpTasks || op == ir.OpExecutes || op == ir.OpWith
}

// canFail operations name something that it is an error for an index to lack.
func canFail(op ir.Op) bool { return op == ir.OpLocation || op == ir.OpCompare }

func readsRegisters(op ir.Op) bool { return !readsTasks(op) && !canFail(op) }

// code is a list of instructions whose memory serves one query after another.
type code struct {
	instructions []instruction
	// operands only grows during a query, so a slice of it stays good.
	operands    []operand
	paths       []string
	comparisons table[ir.Comparison]
}

func (c *code) reset() {
	c.instructions, c.operands, c.paths = c.instructions[:0], c.operands[:0], c.paths[:0]
	c.comparisons.reset()
}

func (c *code) args(in instruction) []operand { return c.operands[in.first : in.first+in.count] }

// with returns in with other operands.
func (c *code) with(in instruction, args ...operand) instruction {
	in.first, in.count = int32(len(c.operands)), int32(len(args))
	c.operands = append(c.operands, args...)
	return in
}

func (c *code) add(in instruction) ir.Register {
	c.instructions = append(c.instructions, in)
	return ir.Register(len(c.instructions) - 1)
}

// isOneAtom reports whether the code is a single instruction, which no rule can improve.
func (c *code) isOneAtom() bool { return len(c.instructions) == 1 }

// tasksOf returns the tasks that a register depends on, in order.
func (c *code) tasksOf(root ir.Register) (tasks []ir.TaskID) {
	needed := make([]bool, root+1)
	needed[root] = true
	for r := root; r >= 0; r-- {
		in := c.instructions[r]
		for _, arg := range c.args(in) {
			if needed[r] && readsRegisters(in.op) {
				needed[arg] = true
			} else if needed[r] && readsTasks(in.op) && arg >= 0 {
				tasks = append(tasks, ir.TaskID(arg))
			}
		}
	}
	slices.Sort(tasks)
	return slices.Compact(tasks)
}

// export copies the code into three arrays of just the right size.
func (c *code) export() []ir.Instruction {
	var registerCount, taskCount int32
	for _, in := range c.instructions {
		if readsTasks(in.op) {
			taskCount += in.count
		} else if readsRegisters(in.op) {
			registerCount += in.count
		}
	}
	registers, tasks := make([]ir.Register, registerCount), make([]ir.TaskID, taskCount)
	exported := make([]ir.Instruction, len(c.instructions))
	for i, in := range c.instructions {
		out, args := &exported[i], c.args(in)
		out.Op, out.Predicate, out.Inner, out.Times, out.Span = in.op, in.predicate, in.inner, in.times, in.span
		switch n := len(args); {
		case n == 0:
		case in.op == ir.OpLocation:
			out.Path = c.paths[args[0]]
		case in.op == ir.OpCompare:
			out.Comparison = new(c.comparisons.keys[args[0]])
		case readsTasks(in.op):
			for j, arg := range args {
				tasks[j] = ir.TaskID(arg)
			}
			out.Tasks, tasks = tasks[:n:n], tasks[n:]
		default:
			copy(registers, args)
			out.Args, registers = registers[:n:n], registers[n:]
		}
	}
	return exported
}
