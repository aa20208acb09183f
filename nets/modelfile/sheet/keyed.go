package sheet

import (
	"errors"
	"slices"
	"strings"
)

// ReadKeyed reads a table whose columns may have any names, and whose first
// column names files. It tells the header from a title by the rows below it:
// isFile reports whether a cell is surely the name of a file. Empty columns to
// the left and right of the table are dropped. The header of an empty file is nil.
func ReadKeyed(data []byte, isFile func(cell string) bool) (*Table, error) {
	t, err := read("", data, func(top []*Row) (*Row, int) { return findKeyedHeader(top, isFile) })
	if errors.Is(err, errNoHeader) {
		return nil, errors.New("the header has one column; separate columns with commas, semicolons or tabs")
	}
	if err != nil || t.Header == nil {
		return t, err
	}
	rows := append([]*Row{t.Header}, t.Rows...)
	margin := len(t.Header.Cells)
	for _, row := range rows {
		_, start := row.filled()
		margin = min(margin, start)
	}
	for _, row := range rows {
		cells, start := row.filled()
		row.Cells = row.Cells[margin : start+len(cells)]
	}
	return t, nil
}

// findKeyedHeader takes the widest row above the first that starts with a file.
// If no row starts with a file, it takes the first row that has two cells.
func findKeyedHeader(top []*Row, isFile func(cell string) bool) (header *Row, fit int) {
	const widest = 1000 // a row that starts with a file counts for more than any width
	firstFile := slices.IndexFunc(top, func(row *Row) bool {
		cells, _ := row.filled()
		return len(cells) > 1 && isFile(cells[0])
	})
	header = top[0]
	if firstFile < 0 {
		header = top[max(0, slices.IndexFunc(top, func(row *Row) bool { return row.width() > 1 }))]
		return header, min(header.width(), widest) - 1
	}
	for _, row := range top[:firstFile] {
		if row.width() > header.width() || row.width() == header.width() && startsLikeHeader(row) {
			header = row
		}
	}
	if header.width() < 2 {
		return nil, 0
	}
	return header, widest + header.width()
}

// width counts the cells up to the last that is not empty.
func (r *Row) width() int {
	cells, start := r.filled()
	return start + len(cells)
}

func startsLikeHeader(row *Row) bool {
	cells, _ := row.filled()
	name := strings.ToLower(cells[0])
	return strings.HasPrefix(name, "file") || strings.HasPrefix(name, "model") || name == "path" || name == "name"
}
