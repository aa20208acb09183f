package modelfile

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// An Attribute is a named value of a model.
type Attribute struct{ Name, Value string }

// Attributes are the rows of an attributes.csv.
type Attributes struct {
	// Warnings say what had to be assumed about the file.
	Warnings []string

	names []string
	// rows has the values by first column, and folded those keys by their
	// normal form, or "" where that is ambiguous.
	rows   map[string][]string
	folded map[string]string
}

// ReadAttributes reads a table whose first column names a file or a file#part.
// It accepts what spreadsheets save: any common encoding, commas, semicolons,
// tabs or bars, empty rows and columns, and a title above the header.
func ReadAttributes(name string, data []byte) (*Attributes, error) {
	a := &Attributes{rows: map[string][]string{}, folded: map[string]string{}}
	if err := a.read(data); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return a, nil
}

// For returns the attributes of a model in column order, without empty ones.
// A part has those of its file, unless its own row has a value for them.
// The file is named without its folder, in any letter case, and its row may
// leave out the extension. For accepts a nil receiver.
func (a *Attributes) For(file, part string) []Attribute {
	if a == nil {
		return nil
	}
	fileKey, partKey := a.keys(file, part)
	shared, own := a.rows[fileKey], a.rows[partKey]
	var found []Attribute
	for i, name := range a.names {
		if value := cmp.Or(cell(own, i), cell(shared, i)); value != "" {
			found = append(found, Attribute{name, value})
		}
	}
	return found
}

// Unmatched returns, sorted, the first cells of the rows that [Attributes.For]
// uses for none of the given files and parts.
func (a *Attributes) Unmatched(models iter.Seq2[string, string]) []string {
	if a == nil {
		return nil
	}
	unused := maps.Clone(a.rows)
	for file, part := range models {
		fileKey, partKey := a.keys(file, part)
		delete(unused, fileKey)
		delete(unused, partKey)
	}
	return slices.Sorted(maps.Keys(unused))
}

// keys returns those of the rows for a file and for its part, or "" for none.
func (a *Attributes) keys(file, part string) (fileKey, partKey string) {
	stem := strings.TrimSuffix(file, path.Ext(file))
	if part != "" {
		partKey = a.firstKey(file+"#"+part, stem+"#"+part)
	}
	return a.firstKey(file, stem), partKey
}

func (a *Attributes) firstKey(names ...string) string {
	for _, name := range names {
		if _, ok := a.rows[name]; ok {
			return name
		}
		if key := a.folded[nets.Normalize(name)]; key != "" {
			return key
		}
	}
	return ""
}

func cell(row []string, i int) string {
	if i >= len(row) {
		return ""
	}
	return row[i]
}

func (a *Attributes) read(data []byte) error {
	if len(data) > MaxFileSize {
		return fmt.Errorf("the file is larger than the limit of %d MiB", MaxFileSize>>20)
	}
	table, err := sheet.ReadKeyed(data, namesModel)
	if err != nil || table.Header == nil {
		return err
	}
	if table.Warning != "" {
		a.Warnings = append(a.Warnings, table.Warning)
	}
	moveFilesFirst(table)
	if err := a.readHeader(table.Header); err != nil {
		return err
	}
	for _, row := range table.Rows {
		if err := a.readRow(row); err != nil {
			return err
		}
	}
	return nil
}

// moveFilesFirst mends a table whose columns were rearranged: one in which a later
// column is headed "File", and the first column names none of the files in it.
func moveFilesFirst(table *sheet.Table) {
	at := slices.IndexFunc(table.Header.Cells, func(name string) bool { return strings.EqualFold(name, "File") })
	namesOtherwise := func(row *sheet.Row) bool {
		file := cell(row.Cells, at)
		return !hasModelExtension(strings.Split(file, "#")[0]) || namesModel(row.Cells[0]) ||
			strings.EqualFold(row.Cells[0], strings.TrimSuffix(file, path.Ext(file)))
	}
	if at < 1 || slices.ContainsFunc(table.Rows, namesOtherwise) {
		return
	}
	for _, row := range append(table.Rows, table.Header) {
		row.Cells = slices.Concat(row.Cells[at:at+1], row.Cells[:at], row.Cells[at+1:])
	}
}

func (a *Attributes) readHeader(header *sheet.Row) error {
	if namesModel(header.Cells[0]) {
		return fmt.Errorf("line %d: the header is missing; add a first row such as File,Author", header.Line)
	}
	a.names = header.Cells[1:]
	seen := map[string]bool{}
	for _, name := range a.names {
		if seen[nets.Normalize(name)] {
			return fmt.Errorf("line %d: two columns are named %q", header.Line, name)
		}
		seen[nets.Normalize(name)] = name != ""
	}
	return nil
}

func (a *Attributes) readRow(r *sheet.Row) error {
	key, values := strings.TrimPrefix(strings.TrimPrefix(r.Cells[0], "./"), "/"), r.Cells[1:]
	if key == "" {
		return fmt.Errorf("line %d: the first column names no file", r.Line)
	}
	for i, value := range values {
		if value != "" && cell(a.names, i) == "" {
			return fmt.Errorf("line %d: %.40q is in column %d, which has no name; put quotes around a value that holds the separator", r.Line, value, i+2)
		}
	}
	if earlier, ok := a.rows[key]; ok {
		if !slices.Equal(earlier, values) {
			return fmt.Errorf("line %d: %q has an earlier row with other values; the first column must name each model once", r.Line, key)
		}
		return nil
	}
	a.rows[key] = values
	if _, ambiguous := a.folded[nets.Normalize(key)]; ambiguous {
		a.folded[nets.Normalize(key)] = ""
	} else {
		a.folded[nets.Normalize(key)] = key
	}
	return nil
}

// namesModel reports whether a cell is the name of a model file.
func namesModel(cell string) bool {
	file, _, _ := strings.Cut(cell, "#")
	return hasModelExtension(file) || slices.Contains([]string{".xml", ".json", ".zip", ".bar"}, extension(file))
}
