package golang

import (
	"fmt"

	"github.com/pqlc/pqlc/ir"
)

// table returns the statements that shape the answer, if the query asks for more than its models.
func (g *generator) table() (statements string) {
	p := g.program
	if p.Plain() {
		return ""
	}
	computed := map[ir.Register]string{}
	selected, groupBy, orderBy := []string{}, []string{}, []string{}
	if p.Count {
		selected = append(selected, "direct.Count()")
	}
	for _, c := range p.Columns {
		selected = append(selected, g.column(c, computed))
	}
	for _, c := range p.GroupBy {
		groupBy = append(groupBy, g.column(c, computed))
	}
	for _, key := range p.OrderBy {
		text := g.column(key.Column, computed)
		if key.Numeric {
			text += ".AsNumber()"
		}
		if key.Descending {
			text += ".Descending()"
		}
		orderBy = append(orderBy, text)
	}
	statements = call("q.Select", selected...) + "\n"
	if len(groupBy) > 0 {
		statements += call("q.GroupBy", groupBy...) + "\n"
	}
	if len(orderBy) > 0 {
		statements += call("q.OrderBy", orderBy...) + "\n"
	}
	if p.Limit != nil {
		statements += fmt.Sprintf("q.Limit(%d)\n", *p.Limit)
	}
	return statements
}

// column returns a direct.Column. It declares a set or a condition on first use, and notes that in computed.
func (g *generator) column(c ir.Column, computed map[ir.Register]string) (text string) {
	switch {
	case c.All:
		text = "direct.Attributes()"
	case c.Kind == ir.AttributeColumn:
		text = "direct.Attribute(" + g.text(c.Name) + ")"
	case c.Kind == ir.CountColumn:
		text = "direct.Count()"
	case computed[c.Register] != "":
		text = computed[c.Register]
	default:
		value := g.computed(c)
		text = g.names.fresh("", "column")
		computed[c.Register], g.scope = text, append(g.scope, declaration{name: text, value: value})
	}
	if c.As != "" {
		text += ".As(" + g.text(c.As) + ")"
	}
	return text
}

func (g *generator) computed(c ir.Column) string {
	if c.Kind == ir.ConditionColumn {
		return "q.Condition(" + g.function("m *direct.Models", g.condition(c.Register)) + ")"
	}
	if g.program.Instructions[c.Register].Op == ir.OpSlots {
		return "q.Labels(nil, nil)"
	}
	own := g.blockFunction(func(b *block) vector {
		if g.types[c.Register] == ir.Literals {
			return noLabels
		}
		return b.labels(c.Register)
	})
	if listed := g.listed(c.Register); len(listed) > 0 {
		return fmt.Sprintf("q.Labels(%s, %s, %s.Tasks...)", own, g.set(c.Register), g.list(listed))
	}
	return "q.Labels(" + own + ", nil)"
}
