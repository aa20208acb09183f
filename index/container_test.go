package index_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/indextest"
)

// tableRows is more than one batch.
const tableRows = 520

// samTable returns a SAP-SAM table whose row N has a task of that number, unless it is among the edited.
func samTable(edited map[int]string) string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Write([]string{"Model ID", "Model JSON", "Name", "Type"})
	for row := range tableRows {
		diagram, ok := edited[row]
		if !ok {
			diagram = fmt.Sprintf(`{"stencil":{"id":"BPMNDiagram"},"childShapes":[{"resourceId":"t","stencil":{"id":"Task"},"properties":{"name":"task %d"}}]}`, row)
		}
		w.Write([]string{fmt.Sprint("m", row), diagram, fmt.Sprint("Model ", row), "BPMN"})
	}
	w.Flush()
	return out.String()
}

func (p project) attribute(path, name string) string {
	p.Helper()
	m, found := p.open().Model(path)
	expect(p, "the index has "+path, found, true)
	value, _ := m.Attribute(name)
	return value
}

func (p project) expectStatusCounts(want string) {
	p.Helper()
	status, err := p.open().Status(p.Context())
	must(p, err)
	expect(p, "changed, gone and new", fmt.Sprint(len(status.Changed), len(status.Gone), len(status.New)), want)
}

func TestAStreamedTable(t *testing.T) {
	p := newProject(t, files{"0.csv": samTable(map[int]string{515: "{"})})
	report := p.update(defaults, "520 stored")
	expect(t, "sound", report.Sound, tableRows-1)
	expectText(t, fmt.Sprint(report.LeftOut), "/0.csv#m515", "in the JSON of line 517")
	expect(t, "a row", p.attribute("/0.csv#m519", "Name")+", "+p.attribute("/0.csv#m519", "Type"), "Model 519, BPMN")
	p.update(defaults, "520 unchanged")
	p.expectStatusCounts("0 0 0")

	// The last row counts the others, so try it as well as one of the first batch.
	for _, row := range []string{"/0.csv#m3", "/0.csv#m519"} {
		_, err := index.Remove(t.Context(), p.dir, row)
		must(t, err)
		p.update(defaults, "1 stored, 519 unchanged")
	}

	p.write(files{"attributes.csv": "File,type\n0.csv#m7,Draft\n"})
	p.expectStatusCounts("1 0 0")
	p.update(defaults, "1 updated, 519 unchanged")
	expect(t, "an overridden column", p.attribute("/0.csv#m7", "Type"), "Draft")
	must(t, os.Remove(p.file("attributes.csv")))
	p.update(defaults, "1 updated, 519 unchanged")
	expect(t, "the column again", p.attribute("/0.csv#m7", "Type"), "BPMN")

	p.write(files{"0.csv": samTable(nil)})
	p.expectStatusCounts("520 0 0")
	report, err := index.Update(t.Context(), p.dir, []string{p.models}, defaults)
	must(t, err)
	expect(t, "sound, with the row mended", report.Sound, tableRows)
	must(t, os.Remove(p.file("0.csv")))
	p.expectStatusCounts("0 520 0")
	p.update(pruning, "520 removed")
}

func archiveOf(content files) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, text := range content {
		file, _ := w.Create(name)
		file.Write([]byte(text))
	}
	w.Close()
	return out.String()
}

func TestCallsIntoAndOutOfAnArchive(t *testing.T) {
	bar := func(last string) string {
		return archiveOf(files{"a/inner.bpmn": indextest.BPMN("inner", ">deep >outer"), "deep.bpmn": indextest.BPMN("deep", last), "notes.txt": "Hello"})
	}
	p := newProject(t, files{"x.bar": bar("old"), "top.bpmn": indextest.BPMN("top", ">deep"), "outer.bpmn": indextest.BPMN("outer", "out")})
	expect(t, "joinable", p.update(defaults, "4 stored").Joinable, 2)
	expect(t, "the entry", p.attribute("/x.bar#inner.bpmn", "Entry"), "a/inner.bpmn")

	p.update(index.Options{With: index.EndToEnd}, "4 stored")
	p.expectModels("/outer.bpmn[out] /top.bpmn[call old] /x.bar#deep.bpmn[old] /x.bar#inner.bpmn[call old out]")
	p.write(files{"x.bar": bar("new")})
	p.update(defaults, "3 stored, 1 unchanged")
	p.expectModels("/outer.bpmn[out] /top.bpmn[call new] /x.bar#deep.bpmn[new] /x.bar#inner.bpmn[call new out]")

	p.write(files{"x.bar": bar("new")[:100]})
	expectText(t, fmt.Sprint(p.update(defaults, "2 stored, 1 unchanged, 2 removed").LeftOut), "damaged or cut short")
	p.expectModels("/outer.bpmn[out] /top.bpmn[call] /x.bar[]")
}

func TestFormatsThatAreNotReadAreCounted(t *testing.T) {
	p := newProject(t, files{"a.xpdl": "<Package/>", "b.zip": archiveOf(files{"b.xpdl": "<Package/>", "c.drawio": "<mxfile/>"}), "photos.zip": archiveOf(files{"a.jpg": "JFIF"})})
	for _, want := range []string{"3 stored", "3 unchanged"} {
		report := p.update(defaults, want)
		expect(t, "unread and passed over", fmt.Sprint(report.Unread, len(report.PassedOver)), "map[drawio:1 xpdl:2] 1")
	}
}
