package index

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/nets"
)

// A Selection reads the same attributes of many models. It gives what
// [Model.Attribute] gives, but compares names once and not for every model, and
// copies no text. So a row costs a step for each column and for each of the
// model's own attributes. It is not safe for concurrent use.
type Selection struct {
	// columns has the first column with each folded name, and repeats the later ones.
	columns map[string]int
	repeats []repeat
	// These are the columns of the standard attributes, or unselected.
	path, id, name, location, format, sound int
	// readsOwn is set if a model's own attributes can fill any column.
	readsOwn bool
	// recent has the own attributes of the last model, which the next one mostly has too.
	recent []ownColumn
	// described has the descriptions last read of each segment.
	described []described
}

type described struct {
	segment *Segment
	segment.Descriptions
}

type repeat struct{ column, of int }

type ownColumn struct {
	name   string
	column int
}

const unselected = -1

// Select returns a selection of attributes, named in any letter case.
func (ix *Index) Select(names []string) *Selection {
	s := &Selection{columns: make(map[string]int, len(names))}
	for column, name := range names {
		if first := s.columnOf(name); first != unselected {
			s.repeats = append(s.repeats, repeat{column, first})
		} else {
			s.columns[segment.FoldName(name)] = column
		}
	}
	s.path, s.id, s.name = s.columnOf("Path"), s.columnOf("ID"), s.columnOf("Name")
	s.location, s.format, s.sound = s.columnOf("Location"), s.columnOf("Format"), s.columnOf("Sound")
	for _, column := range s.columns {
		s.readsOwn = s.readsOwn || column != s.path && column != s.location && column != s.format && column != s.sound
	}
	return s
}

func (s *Selection) columnOf(name string) int {
	if column, ok := s.columns[segment.FoldName(name)]; ok {
		return column
	}
	return unselected
}

// Read sets row[i] to the model's value of the ith name, or to "" if it has
// none. The values are valid only until the index is closed.
func (s *Selection) Read(m Model, row []string) {
	d, n := s.descriptionsOf(m), m.number
	clear(row)
	if s.readsOwn && d.HasOwn {
		s.readOwn(m, row)
	}
	s.readStandard(row, d.Path.At(n), d.Part.At(n), d.Name.At(n), d.Format.At(n), nets.Verdict(d.Verdict[n]))
	for _, r := range s.repeats {
		row[r.column] = row[r.of]
	}
}

func (s *Selection) descriptionsOf(m Model) *segment.Descriptions {
	at := 0
	for at < len(s.described) && s.described[at].segment != m.segment {
		at++
	}
	if at == len(s.described) {
		s.described = append(s.described, described{segment: m.segment})
	}
	d := &s.described[at].Descriptions
	if m.number < d.Start || m.number >= d.End {
		m.segment.data.Describe(d, m.number)
	}
	return d
}

func (s *Selection) readStandard(row []string, path, part, name, format string, verdict nets.Verdict) {
	if s.path != unselected {
		row[s.path] = path
	}
	if s.id != unselected || s.location != unselected {
		s.readFromPath(path, part, row)
	}
	if s.name != unselected && row[s.name] == "" {
		row[s.name] = name
	}
	if s.format != unselected {
		row[s.format] = format
	}
	if s.sound != unselected {
		row[s.sound] = strconv.FormatBool(verdict == nets.Sound)
	}
}

func (s *Selection) readOwn(m Model, row []string) {
	position := 0
	for name, value := range m.Attributes() {
		if position == len(s.recent) {
			s.recent = append(s.recent, ownColumn{name, s.columnOf(name)})
		}
		own := &s.recent[position]
		if own.name != name {
			*own = ownColumn{name, s.columnOf(name)}
		}
		position++
		if own.column != unselected && row[own.column] == "" {
			row[own.column] = value
		}
	}
}

// readFromPath cuts the path itself, as package path would clean it again.
func (s *Selection) readFromPath(path, part string, row []string) {
	file := segment.FileOf(path, part)
	slash := strings.LastIndexByte(file, '/')
	if s.location != unselected {
		row[s.location] = file[:max(slash, 1)]
	}
	if s.id == unselected || row[s.id] != "" {
		return
	}
	id := file[slash+1:]
	if len(file) < len(path) {
		id = part
	} else if dot := strings.LastIndexByte(id, '.'); dot >= 0 {
		id = id[:dot]
	}
	row[s.id] = id
}
