package query

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

var (
	operators = [...]string{
		Union: "UNION", Intersect: "INTERSECT", Except: "EXCEPT", In: "IN", Equals: "EQUALS", NotEquals: "NOT EQUALS",
		Overlaps: "OVERLAPS WITH", Subset: "IS SUBSET OF", ProperSubset: "IS PROPER SUBSET OF", And: "AND", Or: "OR",
	}
	quantifiers = [...]string{Any: "ANY", Some: "SOME", Each: "EACH", All: "ALL"}
	likeEscapes = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)
)

// PQL returns the text of the query, on one line.
func (q Query) PQL() string { return "SELECT * FROM * WHERE " + q.text(q.Where) + ";" }

func (q Query) text(n *Node) string {
	switch n.Kind {
	case Task:
		switch label := grammar.Quote(q.Labels[n.Placeholder]); {
		case q.Similar:
			return "~" + label
		case q.TakesInAll:
			return label + "[0]"
		default:
			return label
		}
	case Either:
		return join(n.Args, "|", q.text)
	case Like:
		return "LIKE " + grammar.Quote(likeEscapes.Replace(q.Prefix(n))+"%")
	case Tasks:
		return "{" + join(n.Args, ",", q.text) + "}"
	case Own:
		return "GetTasks()"
	case Construction:
		return "GetTasks" + q.call(n, len(n.Args) == 2)
	case Predicate:
		return q.call(n, !n.Args[len(n.Args)-1].IsTask())
	case Executes:
		return "Executes(<" + join(n.Args, ",", q.text) + ">)"
	case Wildcard:
		if len(n.Args) > 0 {
			return "* EXCEPT " + q.text(n.Args[0])
		}
		return "*"
	case Not:
		return "NOT " + q.operand(n.Args[0])
	default:
		return join(n.Args, " "+operators[n.Kind]+" ", q.operand)
	}
}

// operand puts every operation in parentheses, so that precedence plays no part.
func (q Query) operand(n *Node) string {
	if int(n.Kind) < len(operators) && operators[n.Kind] != "" {
		return "(" + q.text(n) + ")"
	}
	return q.text(n)
}

func (q Query) call(n *Node, quantified bool) string {
	args := join(n.Args, ",", q.text)
	if n.Predicate.Definition().Family == ir.Counting {
		args += "," + strconv.Itoa(n.Times)
	}
	if quantified {
		args += "," + quantifiers[n.Quantifier]
	}
	return n.Predicate.String() + "(" + args + ")"
}

func join(nodes []*Node, separator string, text func(*Node) string) string {
	texts := make([]string, len(nodes))
	for i, node := range nodes {
		texts[i] = text(node)
	}
	return strings.Join(texts, separator)
}
