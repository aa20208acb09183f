package vocabulary

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
)

// Properties lists what a model can say of a label's nodes.
var Properties = []index.Property{
	index.Role, index.Pool, index.Kind, index.Type, index.Reads, index.Writes, index.Calls, index.Throws, index.Catches, index.Implementation,
}

// Column returns the column that lists a label's values of a property.
func Column(property index.Property) output.Column {
	return output.Column{Name: strings.ToLower(property.String()), Kind: output.List}
}

// PropertiesOf returns a row for each label of a queryable model, with a column for each property that some label has,
// and one for the model's own words where a glossary has replaced them.
func PropertiesOf(model index.Model) output.Rows {
	relations := model.Relations()
	rows, values := make([][]string, len(relations.Labels)), make([]map[index.Property][]string, len(relations.Labels))
	for i, label := range relations.Labels {
		rows[i], values[i] = []string{relations.Spellings[i]}, model.Properties(label)
	}
	columns := []output.Column{{Name: "label", Kind: output.Label}}
	if slices.ContainsFunc(relations.Labels, func(label string) bool { return model.Wordings(label) != nil }) {
		columns = append(columns, output.Column{Name: "worded as", Kind: output.List})
		for i, label := range relations.Labels {
			rows[i] = append(rows[i], output.ListCell(model.Wordings(label)))
		}
	}
	for _, property := range Properties {
		if !slices.ContainsFunc(values, func(v map[index.Property][]string) bool { return len(v[property]) > 0 }) {
			continue
		}
		columns = append(columns, Column(property))
		for i := range rows {
			rows[i] = append(rows[i], output.ListCell(values[i][property]))
		}
	}
	return output.Rows{Columns: columns, All: slices.Values(rows)}
}

// Usage says how the queryable models at or below a location use a property. Its texts are normalised.
type Usage struct {
	// Values has the sorted values of each label.
	Values map[string][]string
	// Models has the number of models with each value.
	Models map[string]int
}

// UsageOf reads the postings of a property's values, and so takes one step for each label of a model that has one.
func UsageOf(ix *index.Index, location string, property index.Property) Usage {
	usage := Usage{Values: map[string][]string{}, Models: map[string]int{}}
	for _, segment := range ix.Segments() {
		models, column := queryableAt(segment, location), segment.Property(property)
		offsets, labels := segment.Slots()
		for number := range column.Len() {
			value, posting := column.Value(number), column.Posting(number)
			have, counted := map[uint32]bool{}, -1
			for slot := range posting.All() {
				next, _ := slices.BinarySearch(offsets, int32(slot)+1)
				if model := next - 1; models.Test(uint(model)) {
					have[labels[slot]] = true
					if model != counted {
						usage.Models[value], counted = usage.Models[value]+1, model
					}
				}
			}
			for number := range have {
				label := segment.Label(number)
				usage.Values[label] = append(usage.Values[label], value)
			}
		}
	}
	for label, values := range usage.Values {
		slices.Sort(values)
		usage.Values[label] = slices.Compact(values)
	}
	return usage
}
