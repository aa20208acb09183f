package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/archive"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/sapsam"
)

var archiveExtensions = []string{".zip", ".bar", ".sgx"}

// IsContainer reports whether a file is an archive or a SAP-SAM table, given
// its first few kilobytes. [Read] takes one that fits in memory, and [Entries] any.
func IsContainer(name string, head []byte) bool {
	return isArchive(name, head) || sapsam.Sniff(headOf(head)) != nil
}

// isArchive goes by the name too, since many other kinds of file are ZIP archives.
func isArchive(name string, head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK")) && slices.Contains(archiveExtensions, extension(name))
}

// Entries yields the entries of a container one at a time. An error is the last
// item, and means that the rest of the container cannot be read.
func Entries(name string, file io.ReaderAt, size int64) iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		head := make([]byte, min(size, headSize))
		if n, err := file.ReadAt(head, 0); n < len(head) {
			yield(nil, err)
		} else if isArchive(name, head) {
			yieldMembers(file, size, yield)
		} else if table := sapsam.Sniff(head); table != nil {
			yieldRows(table.Rows(io.NewSectionReader(file, 0, size)), yield)
		}
	}
}

func yieldMembers(file io.ReaderAt, size int64, yield func(*Entry, error) bool) {
	a, err := archive.Open(file, size)
	if err != nil {
		yield(nil, err)
		return
	}
	names := make([]reading.Model, len(a.Members))
	for i, m := range a.Members {
		name, id := path.Base(m.Path), m.Path
		if m.Model != nil {
			name, id = m.Model.Name, m.Model.ID
		}
		names[i] = reading.Model{Name: asEntryPart(name), ID: asEntryPart(id)}
	}
	for i, part := range uniqueParts(names) {
		m := a.Members[i]
		e := &Entry{Part: part, Name: m.Path, Attributes: []Attribute{{"Entry", m.Path}}}
		if m.Model != nil {
			e.Name, e.title, e.isDiagram = m.Model.ID+".json", m.Model.Name, true
			e.Attributes = []Attribute{{"Model ID", m.Model.ID}, {"Folder", m.Model.Folder}}
			e.Attributes = slices.DeleteFunc(e.Attributes, func(a Attribute) bool { return a.Value == "" })
		}
		nested := false
		e.Data, e.err = a.Read(m, func(head []byte) bool {
			nested = IsContainer(e.Name, head)
			return !nested && (e.isDiagram || Sniff(e.Name, head))
		})
		if errors.Is(e.err, archive.ErrTooLarge) {
			yield(nil, e.err)
			return
		}
		if nested {
			e.err = errors.New("an archive or a table inside an archive is not read; unpack the outer one first")
		}
		if (e.Data != nil || e.err != nil) && !yield(e, nil) {
			return
		}
	}
}

// standardAttributes are those that every model has, so that no column of a table can give them.
var standardAttributes = []string{"path", "id", "location", "format", "sound"}

func yieldRows(rows iter.Seq2[sapsam.Row, error], yield func(*Entry, error) bool) {
	copies := map[string]int{}
	for row, err := range rows {
		if err != nil {
			yield(nil, err)
			return
		}
		e := &Entry{Name: row.ID + ".json", Data: []byte(row.JSON), title: row.Name, isDiagram: true, line: row.Line, err: row.Err}
		base := cmp.Or(asEntryPart(row.ID), "line "+strconv.Itoa(row.Line))
		for e.Part = base; copies[e.Part] > 0; e.Part = base + "-" + strconv.Itoa(copies[base]) {
			copies[base]++
		}
		copies[e.Part]++
		named := map[string]bool{"": true}
		for i, value := range row.Cells {
			if name := nets.Normalize(row.Header[i]); value != "" && !named[name] && !slices.Contains(standardAttributes, name) {
				named[name], e.Attributes = true, append(e.Attributes, Attribute{strings.TrimSpace(row.Header[i]), value})
			}
		}
		if !yield(e, nil) {
			return
		}
	}
}

// asEntryPart replaces "/", "#" and ":" by "~", since each has a meaning in a model's path.
func asEntryPart(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '/' || r == '#' || r == ':' || unicode.IsControl(r) {
			return '~'
		}
		return r
	}, strings.Join(strings.Fields(name), " "))
}

// readContainer is [Read] for a container in memory, whose entries may link to each other.
func readContainer(name string, data []byte, options Options) ([]Model, error) {
	var entries []*Entry
	var files []File
	var failure error
	for e, err := range Entries(name, bytes.NewReader(data), int64(len(data))) {
		failure = err
		if err == nil {
			entries, files = append(entries, e), append(files, File{entryPrefix + e.Name, e.Data})
		}
	}
	options.Library = withEntries(files, options.Library)
	var models []Model
	for _, e := range entries {
		models = append(models, e.Read(options)...)
	}
	switch {
	case len(models) == 0:
		return nil, cmp.Or(failure, ErrNotModel)
	case failure != nil:
		models = append(models, Model{Verdict: nets.Unreadable, Reason: failure.Error()})
	}
	return models, nil
}
