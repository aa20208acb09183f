package runtime

// This file deals with attributes that could not be read: a value that is no number or
// date where a query needs one, and every value of an attributes.csv that has a fault.

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
)

// attributeUses returns the attributes that the program compares, groups by, sorts by or names as a column, each once.
func (p *Plan) attributeUses() (uses []attribute.Use) {
	seen := map[attribute.Use]bool{}
	add := func(name string, kind attribute.Kind) {
		if folded := (attribute.Use{Attribute: strings.ToUpper(name), Kind: kind}); !seen[folded] {
			seen[folded], uses = true, append(uses, attribute.Use{Attribute: name, Kind: kind})
		}
	}
	for i := range p.program.Instructions {
		if c := p.program.Instructions[i].Comparison; c != nil {
			add(c.Attribute, attribute.KindOf(c))
		}
	}
	columns := slices.Concat(p.program.Columns, p.program.GroupBy)
	for _, key := range p.program.OrderBy {
		columns = append(columns, key.Column)
		if key.Numeric {
			add(key.Column.Name, attribute.Numeric)
		}
	}
	for _, c := range columns {
		if c.Kind == ir.AttributeColumn && !c.All {
			add(c.Name, attribute.Text)
		}
	}
	return uses
}

func mayBeInTable(use attribute.Use) bool { return attribute.MayBeInTable(use.Attribute) }

// unreadableCaveats counts the models, at the locations after FROM, whose attributes the query needs and cannot read.
func (p *Plan) unreadableCaveats(ctx context.Context) (caveats []string, err error) {
	uses := p.attributeUses()
	if slices.ContainsFunc(uses, mayBeInTable) {
		count, first, err := p.attributes.Count(ctx, index.UnreadableAttributes, p.from(), func(string) bool { return true })
		if err != nil {
			return nil, err
		}
		if count > 0 {
			fault, _ := first.Attribute(index.UnreadableAttributes)
			caveats = append(caveats, fmt.Sprintf("the attributes of %s are missing or out of date, because the table beside %s cannot be read: %s",
				countModels(count), first.Path(), fault))
		}
	}
	for _, use := range uses {
		reader, err := p.attributes.Reader(ctx, use.Attribute, use.Kind)
		if err != nil {
			return nil, err
		}
		if reader.ReadsAll || len(caveats) == maxAttributeWarnings {
			continue
		}
		count, first, err := p.attributes.Count(ctx, use.Attribute, p.from(), func(value string) bool {
			_, ok := reader.Read(value)
			return !ok
		})
		if err != nil {
			return nil, err
		}
		if count > 0 {
			caveats = append(caveats, fmt.Sprintf("%q cannot be read as a %s in %s: in %s it is %s",
				use.Attribute, use.Kind, countModels(count), first.Path(), describeUnreadable(use, first)))
		}
	}
	return caveats, nil
}

func countModels(count int) string {
	if count == 1 {
		return "1 model"
	}
	return fmt.Sprintf("%d models", count)
}

// describeUnreadable shows a model's value, and says what is wrong with it.
func describeUnreadable(use attribute.Use, model index.Model) string {
	value, _ := model.Attribute(use.Attribute)
	switch {
	case !use.Kind.Fits(nets.Normalize(value)):
		return fmt.Sprintf("%.60q, which is not a %s", value, use.Kind)
	case use.Kind == attribute.Date:
		return fmt.Sprintf("%.60q, which is ambiguous: the other values do not show whether the day or the month comes first", value)
	}
	return fmt.Sprintf("%.60q, which is ambiguous: the other values do not show whether the decimal mark is a point or a comma", value)
}

// UnreadableAttribute says which of a model's attributes the plan needs and cannot
// read, in words such as `its "Cost" is "n/a", which is not a number`. It returns "" if there is none.
func (p *Plan) UnreadableAttribute(ctx context.Context, model index.Model) (_ string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	uses := p.attributeUses()
	if fault, _ := model.Attribute(index.UnreadableAttributes); fault != "" && slices.ContainsFunc(uses, mayBeInTable) {
		return "its attributes cannot be read: " + fault, nil
	}
	var faults []string
	for _, use := range uses {
		reader, err := p.attributes.Reader(ctx, use.Attribute, use.Kind)
		if err != nil {
			return "", err
		}
		value, _ := model.Attribute(use.Attribute)
		value = nets.Normalize(value)
		if _, ok := reader.Read(value); !ok && value != "" && !reader.ReadsAll {
			faults = append(faults, fmt.Sprintf("its %q is %s", use.Attribute, describeUnreadable(use, model)))
		}
	}
	return strings.Join(faults, ", and "), nil
}
