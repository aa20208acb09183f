package duckdb

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
)

// forbidden has the order rules that fail where a fact holds for some label of each task.
var forbidden = map[string]string{"NotSuccession": "follows", "NotChainSuccession": "directly_follows", "NotCoExistence": "together"}

// demanded has the order rules that ask a fact of each label of one task, the trigger.
// The stored facts decide them if the other task has one label.
var demanded = map[string]struct {
	fact    string
	trigger int
}{"Precedence": {"precedes", 1}, "Response": {"responds", 0}, "RespondedExistence": {"requires", 0}}

// Decides reports whether a shape is one order rule that the stored facts decide, without any net.
func Decides(shape *query.Shape) bool {
	rule := shape.Where
	if rule.Kind != query.Predicate || !rule.Args[len(rule.Args)-1].IsTask() {
		return false
	}
	demand, demands := demanded[rule.Predicate.String()]
	return forbidden[rule.Predicate.String()] != "" || demands && rule.Args[1-demand.trigger].Kind == query.Task
}

// orderRule selects the models that violate a rule of which [Decides] is true.
func orderRule(rule *query.Node, xs, ys []int32) selection {
	pairs := func(fact string) string {
		column, at := "ordering", slices.Index(stored[ordering], fact)
		if at < 0 {
			column, at = "facts", slices.Index(stored[2], fact)
		}
		return fmt.Sprintf("pairs WHERE %s AND %s AND %s & %d <> 0", among("x", xs), among("y", ys), column, 1<<at)
	}
	if fact := forbidden[rule.Predicate.String()]; fact != "" {
		return selection{sql: "SELECT DISTINCT model FROM " + pairs(fact), complement: true}
	}
	demand := demanded[rule.Predicate.String()]
	triggers, column := xs, "x"
	if demand.trigger == 1 {
		triggers, column = ys, "y"
	}
	return selection{complement: true, sql: fmt.Sprintf(
		"SELECT DISTINCT model FROM (SELECT model, x FROM slots WHERE %s) ANTI JOIN (SELECT model, %s AS x FROM %s) USING (model, x)",
		among("x", triggers), column, pairs(demand.fact))}
}

// labelsOf returns the numbers of a task's labels, given that of each placeholder.
func (e *Engine) labelsOf(q query.Query, task *query.Node, numbers []int32) []int32 {
	labels := labelsIn(task, numbers)
	if task.Kind == query.Like {
		labels = append(labels, e.labels.startingWith(q.Prefix(task))...)
	}
	return labels
}
