package runtime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// checkAttributes looks at every condition on an attribute, also those that the optimiser left unused.
func (p *Plan) checkAttributes(meter *budget.Meter) error {
	for i := range p.program.Instructions {
		if in := &p.program.Instructions[i]; in.Op == ir.OpCompare && meter.Allows(0) {
			if err := attribute.Check(p.index, in.Comparison.Attribute); err != nil {
				return &Error{Span: in.Span, Message: err.Error()}
			}
		}
	}
	return meter.Err()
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
		if err := attribute.Check(p.index, c.Name); err != nil {
			warnings = append(warnings, err.Error())
		}
	}
	if unknown > maxAttributeWarnings {
		warnings = append(warnings, fmt.Sprintf("%d more attributes are in no model", unknown-maxAttributeWarnings))
	}
	return warnings
}

const maxAttributeWarnings = 10
