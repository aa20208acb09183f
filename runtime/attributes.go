package runtime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// checkAttributes looks at every condition on an attribute, also those that the optimiser left unused.
func (p *Plan) checkAttributes(meter *budget.Meter) error {
	for i := range p.program.Instructions {
		if in := &p.program.Instructions[i]; in.Op == ir.OpCompare && meter.Allows(0) {
			if err := p.checkAttribute(in.Comparison.Attribute); err != nil {
				return &Error{Span: in.Span, Message: err.Error()}
			}
		}
	}
	return meter.Err()
}

// checkAttribute fails if no model has an attribute, and knows a property that was taken for one.
func (p *Plan) checkAttribute(name string) error {
	err := attribute.Check(p.index, name)
	if err == nil {
		return nil
	}
	if property, unknown := ir.ParseProperty(name); unknown == nil {
		return fmt.Errorf(`%w. %s is a property of tasks: GetTasksWith("%[2]s", "…") gives those with a value`, err, property)
	}
	return err
}

// attributeHint says what to write if an unknown label is the name of an attribute, as in "Status" IN {"approved"}.
func (p *Plan) attributeHint(label ir.Task) string {
	if label.Match != ir.Exact || label.Property != "" || attribute.Check(p.index, label.Label) != nil {
		return ""
	}
	return fmt.Sprintf(`%q is an attribute, not a task: compare it with =, as in %[1]q = "…", and join several values with OR`, label.Label)
}

// textOrderCaveats names the comparisons that order an attribute as text against what looks like a number or a date.
func (p *Plan) textOrderCaveats() (caveats []string) {
	for i := 0; i < len(p.program.Instructions) && len(caveats) < maxAttributeWarnings; i++ {
		c := p.program.Instructions[i].Comparison
		if c == nil || attribute.KindOf(c) != attribute.Text || c.Operator == ir.Equal || c.Operator == ir.NotEqual || c.Operator == ir.IsLike {
			continue
		}
		caveat := fmt.Sprintf(`%q %s %q compares text, in which "10" comes before "9"; `, c.Attribute, c.Operator, c.Value)
		switch value := nets.Normalize(c.Value); {
		case attribute.Numeric.Fits(value):
			caveat += "to compare numbers, write the number in the query, with no quotes and no parameter"
		case attribute.Date.Fits(value):
			caveat += `to compare dates, write the year, month and day, as in "2026-01-31"`
		default:
			continue
		}
		if !slices.Contains(caveats, caveat) {
			caveats = append(caveats, caveat)
		}
	}
	return caveats
}

// attributeWarnings names the attributes among the columns and keys that no model has.
func (p *Plan) attributeWarnings() (warnings []string) {
	columns := slices.Concat(p.program.Columns, p.program.GroupBy)
	for _, key := range p.program.OrderBy {
		columns = append(columns, key.Column)
	}
	known := map[string]bool{}
	for _, name := range p.index.AttributeNames() {
		known[strings.ToUpper(name)] = true
	}
	unknown := 0
	for _, c := range columns {
		if c.Kind != ir.AttributeColumn || c.All || known[strings.ToUpper(c.Name)] {
			continue
		}
		if known[strings.ToUpper(c.Name)], unknown = true, unknown+1; unknown > maxAttributeWarnings {
			continue
		}
		if err := p.checkAttribute(c.Name); err != nil {
			warnings = append(warnings, err.Error())
		}
	}
	if unknown > maxAttributeWarnings {
		warnings = append(warnings, fmt.Sprintf("%d more attributes are in no model", unknown-maxAttributeWarnings))
	}
	return warnings
}

const maxAttributeWarnings = 10
