package golang

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/ir"
)

// A task is a Go variable of type *direct.Task.
type task struct {
	name string
	// among are the program's tasks that it can be. It is nil if it can be any.
	among []ir.TaskID
	// exact tasks have one label, so the formula of each predicate is right for them.
	exact bool
}

func isExact(t ir.Task) bool { return t.Match == ir.Exact && t.Or == nil }

// task declares one of the program's tasks, on first use.
func (g *generator) task(id ir.TaskID) task {
	if t, declared := g.tasks[id]; declared {
		return t
	}
	written := g.program.Tasks[id]
	function, arguments := "q.Task", []string(nil)
	if written.Property != "" {
		function, arguments = "q.Values", []string{g.text(string(written.Property))}
	}
	for part := range written.Alternatives() {
		argument := "direct." + [...]string{"Label", "Similar", "SimilarAt", "Like"}[part.Match] + "(" + g.text(part.Label)
		if part.Match == ir.AtThreshold {
			argument += ", " + strconv.FormatFloat(part.Threshold, 'f', -1, 64)
		}
		arguments = append(arguments, argument+")")
	}
	label := written.Label
	if parameter, ok := ir.ParameterOf(label); ok {
		label = parameter + " task"
	}
	g.tasks[id] = task{g.names.fresh(label, "task"), []ir.TaskID{id}, isExact(written)}
	g.scope = append(g.scope, declaration{name: g.tasks[id].name, value: call(function, arguments...)})
	return g.tasks[id]
}

func (g *generator) taskNames(ids []ir.TaskID) []string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = g.task(id).name
	}
	return names
}

// list declares a *direct.List, on first use.
func (g *generator) list(ids []ir.TaskID) string {
	value := call("direct.ListOf", g.taskNames(ids)...)
	g.size += len(ids)
	if g.lists[value] == "" {
		g.lists[value] = g.names.fresh("", "list")
		g.scope = append(g.scope, declaration{name: g.lists[value], value: value})
	}
	return g.lists[value]
}

// each returns a variable for the tasks of a list, and the head of the loop
// that sets it. One task needs no loop.
func (g *generator) each(ids []ir.TaskID, stem string) (t task, loop string) {
	if len(ids) == 1 {
		return g.task(ids[0]), ""
	}
	t = task{g.names.fresh("", stem), ids, !slices.ContainsFunc(ids, func(id ir.TaskID) bool { return !isExact(g.program.Tasks[id]) })}
	return t, fmt.Sprintf("for _, %s := range %s.Tasks", t.name, g.list(ids))
}

// loopOver returns a loop with its body.
func loopOver(head string, t task, body string) string {
	if !mentions(body, t.name) {
		head = strings.Replace(head, "_, "+t.name+" := ", "", 1)
	}
	return head + " {\n" + indent(body) + "}\n"
}

// listed returns the literal tasks that can be in a set without being among the model's own labels.
func (g *generator) listed(root ir.Register) (ids []ir.TaskID) {
	seen := map[ir.Register]bool{}
	for pending := []ir.Register{root}; len(pending) > 0; g.size++ {
		r := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if seen[r] || g.types[r] == ir.Slots {
			continue
		}
		seen[r] = true
		switch in := &g.program.Instructions[r]; in.Op {
		case ir.OpTasks:
			ids = append(ids, in.Tasks...)
		case ir.OpUnion:
			pending = append(pending, in.Args...)
		case ir.OpIntersect:
			// Any operand of the result's type has them all. A short list is the best.
			pending = append(pending, slices.MinFunc(in.Args, func(a, b ir.Register) int { return g.breadth(a, r) - g.breadth(b, r) }))
		default:
			pending = append(pending, in.Args[0])
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (g *generator) breadth(operand, intersection ir.Register) int {
	switch in := &g.program.Instructions[operand]; {
	case g.types[operand] != g.types[intersection]:
		return len(g.program.Tasks) + 2
	case in.Op != ir.OpTasks:
		return len(g.program.Tasks) + 1
	default:
		return min(len(in.Tasks), len(g.program.Tasks))
	}
}

// isListedIn reports whether a variable is known to be one of a list's tasks.
func (t task) isListedIn(list []ir.TaskID) bool {
	list = slices.Sorted(slices.Values(list))
	return t.among != nil && !slices.ContainsFunc(t.among, func(id ir.TaskID) bool {
		_, found := slices.BinarySearch(list, id)
		return !found
	})
}
