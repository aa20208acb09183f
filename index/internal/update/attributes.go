package update

import (
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/message"
	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// UnreadableAttributes is the attribute that marks the models whose attributes.csv could not be read.
// Being stored with them, it lets a later query know that their attributes are not to be trusted.
const UnreadableAttributes = "Unreadable attributes"

// An attributeTable is the attributes.csv of one folder. A nil one gives no attributes.
type attributeTable struct {
	file string
	// rows is nil if the file is unreadable, and fault then says why.
	rows  *modelfile.Attributes
	fault string

	mu sync.Mutex
	// asked holds the file name and the part of each model of the folder.
	asked [][2]string
	// reserved holds the columns that were ignored.
	reserved []string
}

// isReserved reports whether an attribute is one of the standard ones that follow from the model.
func isReserved(name string) bool {
	is := func(standard string) bool { return strings.EqualFold(standard, name) }
	return slices.ContainsFunc(segment.StandardAttributes, is) && !is("ID") && !is("Name")
}

func (a *analyser) readAttributes(file *scan.File) *attributeTable {
	if file == nil {
		return nil
	}
	table := &attributeTable{file: file.Path()}
	data, err := file.Read(nil, modelfile.MaxFileSize, func([]byte) bool { return true })
	if err == nil {
		table.rows, err = modelfile.ReadAttributes(file.Name, data)
	}
	if err != nil {
		cause := strings.TrimPrefix(scan.Cause(err).Error(), file.Name+": ")
		a.unreadable(file.IndexPath, table.file, cause)
		table.fault = file.Name + ": " + cause
		return table
	}
	for _, warning := range table.rows.Warnings {
		a.warn(table.file, "%s", warning)
	}
	return table
}

// lookup returns the attributes of a model: those that its file gives, as names and values
// by turns, overridden by those of the table. The model was stored before unless previous is nil.
func (t *attributeTable) lookup(file, part string, inFile []string, previous *storedModel) (attributes []modelfile.Attribute) {
	switch {
	case t == nil:
	case t.rows != nil:
		attributes = t.rowFor(file, part)
	default: // the table is unreadable, so a stored model keeps what it has
		attributes = []modelfile.Attribute{{Name: UnreadableAttributes, Value: t.fault}}
		if previous != nil {
			isMark := func(a modelfile.Attribute) bool { return a.Name == UnreadableAttributes }
			return append(attributes, slices.DeleteFunc(ownAttributes(previous.Model), isMark)...)
		}
	}
	for i := 0; i < len(inFile); i += 2 {
		if !slices.ContainsFunc(attributes, func(a modelfile.Attribute) bool { return strings.EqualFold(a.Name, inFile[i]) }) {
			attributes = append(attributes, modelfile.Attribute{Name: inFile[i], Value: inFile[i+1]})
		}
	}
	return attributes
}

func (t *attributeTable) rowFor(file, part string) []modelfile.Attribute {
	attributes := t.rows.For(file, part)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.asked = append(t.asked, [2]string{file, part})
	return slices.DeleteFunc(attributes, func(attribute modelfile.Attribute) bool {
		reserved := isReserved(attribute.Name)
		if reserved && !slices.Contains(t.reserved, attribute.Name) {
			t.reserved = append(t.reserved, attribute.Name)
		}
		return reserved
	})
}

// reportUnused warns of the columns and rows that went to no model. Rows can
// be judged only if the whole folder was read.
func (a *analyser) reportUnused(t *attributeTable, wholeFolder bool) {
	if t == nil || t.rows == nil {
		return
	}
	for _, name := range t.reserved {
		a.warn(t.file, "the column %q is ignored, as every model has that attribute; rename it", name)
	}
	if !wholeFolder {
		return
	}
	unmatched := t.rows.Unmatched(func(yield func(file, part string) bool) {
		for _, model := range t.asked {
			if !yield(model[0], model[1]) {
				return
			}
		}
	})
	if len(unmatched) > 0 {
		a.warn(t.file, "these rows are ignored, because their first cell names no model of this folder: %s", message.QuoteFirst(unmatched))
	}
}

// ownAttributes returns the stored attributes, which point into the segment.
func ownAttributes(m store.Model) (attributes []modelfile.Attribute) {
	for name, value := range m.Segment.Data.OwnAttributes(m.Number) {
		attributes = append(attributes, modelfile.Attribute{Name: name, Value: value})
	}
	return attributes
}

// splitAttributes returns the names and the values, which are never nil.
func splitAttributes(attributes []modelfile.Attribute) (names, values []string) {
	names, values = make([]string, len(attributes)), make([]string, len(attributes))
	for i, attribute := range attributes {
		names[i], values[i] = attribute.Name, attribute.Value
	}
	return names, values
}
