package modelfile_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// zipped returns an archive of names and contents, given in turn. Nothing is compressed.
func zipped(files ...string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		content, _ := w.CreateHeader(&zip.FileHeader{Name: file[0]})
		io.WriteString(content, file[1])
	}
	w.Close()
	return out.Bytes()
}

// contents lists each model of a container with its name, its labels or reason, and its attributes.
func contents(t *testing.T, name string, data []byte, options modelfile.Options) (lines []string) {
	t.Helper()
	models, err := modelfile.Read(name, data, options)
	if head := data[:min(len(data), 32<<10)]; err != nil || !modelfile.Sniff(name, head) || !modelfile.IsContainer(name, head) {
		t.Fatalf("%s is not read as a container: %v", name, err)
	}
	for _, m := range models {
		what := m.Verdict.String() + ": " + m.Reason
		if m.Net != nil {
			what = strings.Join(labels(m.Net), " ")
		}
		lines = append(lines, fmt.Sprintf("%s|%s|%s|%v", m.Part, m.Name, what, m.Attributes))
	}
	return lines
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

var mixedArchive = zipped(
	"a/order.pnml", smallPNML, `b\order.pnml`, smallPNML, "../up#.xml", smallPNML, "M\x81ller.json", smallDiagram,
	"two.pnml", `<pnml><net id="x">`+oneTask+`</net><net id="y">`+oneTask+`</net></pnml>`,
	"cut.bpmn", "<definitions", "old.xpdl", "", "inner.bar", string(zipped("a.pnml", smallPNML)),
	"readme.txt", "Hello", "pom.xml", "<project/>", "__MACOSX/a/._order.pnml", "\x00\x05", ".git/a.pnml", smallPNML, "empty/", "")

func TestArchive(t *testing.T) {
	wantLines(t, contents(t, "Export.ZIP", mixedArchive, modelfile.Options{}),
		"a~order.pnml||prüfen|[{Entry a/order.pnml}]",
		"b~order.pnml||prüfen|[{Entry b/order.pnml}]",
		"up~.xml||prüfen|[{Entry up#.xml}]",
		"Müller.json||prüfen|[{Entry Müller.json}]",
		"two.pnml:x||prüfen|[{Entry two.pnml}]",
		"two.pnml:y||prüfen|[{Entry two.pnml}]",
		"cut.bpmn||unreadable: line 1, column 13: the file ends before an attribute or the end of <definitions>|[{Entry cut.bpmn}]",
		"old.xpdl||unsupported: XPDL is not read; export the model from its tool as BPMN 2.0 XML|[{Entry old.xpdl}]",
		"inner.bar||unreadable: an archive or a table inside an archive is not read; unpack the outer one first|[{Entry inner.bar}]")
}

func TestDamagedArchives(t *testing.T) {
	flipped := bytes.Replace(zipped("a.pnml", smallPNML, "b.pnml", smallPNML), []byte("fen"), []byte("fan"), 1)
	wantLines(t, contents(t, "a.bar", flipped, modelfile.Options{}),
		"a.pnml||unreadable: the file cannot be unpacked: zip: checksum error|[{Entry a.pnml}]", "b.pnml||prüfen|[{Entry b.pnml}]")

	declaring := func(header zip.FileHeader, copies int) []byte {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		for range copies {
			content, _ := w.CreateRaw(new(header))
			content.Write(make([]byte, header.CompressedSize64))
		}
		w.Close()
		return out.Bytes()
	}
	for want, data := range map[string][]byte{
		"damaged or cut short":   flipped[:len(flipped)-30],
		"not a process model":    zipped("photo.jpg", "\xff\xd8"),
		"limit of 100000 files":  declaring(zip.FileHeader{Name: "a"}, 100_001),
		"is encrypted":           declaring(zip.FileHeader{Name: "a.bpmn", Flags: 1}, 1),
		"limit of 128 MiB":       declaring(zip.FileHeader{Name: "a.bpmn", CompressedSize64: 32 << 10, UncompressedSize64: 1 << 40}, 1),
		"limit of 1 GiB; unpack": declaring(zip.FileHeader{Name: "a.bpmn", UncompressedSize64: 1 << 20}, 33_000),
	} {
		models, err := modelfile.Read("a.zip", data, modelfile.Options{})
		if err == nil {
			err = errors.New(models[len(models)-1].Reason)
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := modelfile.Read("letter.docx", mixedArchive, modelfile.Options{}); !errors.Is(err, modelfile.ErrNotModel) {
		t.Errorf("another kind of ZIP file: %v", err)
	}
}

func TestWorkspace(t *testing.T) {
	revision := func(name string) string { return processJSON("s>"+name+">e", taskStencil(name)) }
	data := zipped(
		"directory_1/directory_meta.json", `{"name":"Sales"}`,
		"directory_1/model_a/model_meta.json", `{"name":"Order/pay","headRevision":2}`, "directory_1/model_a/model_2_.svg", "<svg/>",
		"directory_1/model_a/model_1_.json", revision("old"), "directory_1/model_a/model_2_.json", revision("head"),
		"directory_1/model_a/model_3_.json", revision("undone"),
		"model_b/model_meta.json", `{"name":"Twin"}`, "model_b/model_9_.json", revision("nine"), "model_b/model_10_.json", revision("ten"),
		"model_c/model_meta.json", `{"name":"Twin"}`, "model_c/model_1_.json", "{}")
	wantLines(t, contents(t, "w.sgx", data, modelfile.Options{}),
		"Order~pay|Order/pay|head|[{Model ID a} {Folder Sales}]",
		"b|Twin|ten|[{Model ID b}]",
		"c|Twin|unreadable: the JSON is not a Signavio diagram|[{Model ID c}]")
}

func TestLinksBetweenTheModelsOfAWorkspace(t *testing.T) {
	data := zipped(
		"model_a/model_meta.json", "{}", "model_a/model_1_.json", processJSON("s>c>e", stencil("c", "CollapsedSubprocess", "name=call", "entry=/model/b")),
		"model_b/model_meta.json", "{}", "model_b/model_1_.json", smallDiagram,
		"model_c/model_meta.json", "{}", "model_c/model_1_.json", canvas("epc", "", stencil("g", "Function", "title=g", "entry=/model/d")),
		"model_d/model_meta.json", "{}", "model_d/model_1_.json", chainDiagram)
	for endToEnd, want := range map[bool]string{false: "[call] [g]", true: "[call prüfen] [f g in p q]"} {
		models, err := modelfile.Read("w.sgx", data, modelfile.Options{EndToEnd: endToEnd})
		if err != nil {
			t.Fatal(err)
		}
		sorted := func(i int) []string { return slices.Sorted(slices.Values(labels(models[i].Net))) }
		if got := fmt.Sprint(sorted(0), sorted(2)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPublicWorkspaces(t *testing.T) {
	read := 0
	for path, data := range collection(t, "signavio") {
		if !strings.HasSuffix(path, ".sgx") {
			continue
		}
		models, err := modelfile.Read(path, data, modelfile.Options{})
		for _, m := range models {
			read++
			if m.Net == nil || nets.Analyze(t.Context(), m.Net, nets.Budget{}).Verdict != nets.Sound {
				t.Errorf("%s#%s is not sound: %s", path, m.Part, m.Reason)
			}
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	if read < 3 {
		t.Errorf("only %d models were read", read)
	}
}

func samTable(separator rune, rows ...[]string) string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma = separator
	w.WriteAll(append([][]string{{"Model ID", "Model JSON", "Name", "Type", "Format"}}, rows...))
	return out.String()
}

func TestTableAsSpreadsheetsSaveIt(t *testing.T) {
	row := []string{"m1", smallDiagram, "Prüfung", "BPMN 2.0", "A4"}
	commas := samTable(',', row)
	for name, text := range map[string]string{
		"commas": commas, "semicolons": "sep=;\n" + samTable(';', row), "UTF-16": string(utf16(samTable('\t', row))),
		"byte-order mark": "\uFEFF" + commas, "code page": strings.ReplaceAll(commas, "ü", "\xfc"),
		"CRLF": strings.ReplaceAll(commas, "\n", "\r\n"), "CR": strings.ReplaceAll(commas, "\n", "\r"),
		"title and empty rows": "Models\n,,\n" + commas + "\n,,,\n",
	} {
		t.Run(name, func(t *testing.T) {
			wantLines(t, contents(t, "0.csv", []byte(text), modelfile.Options{}), "m1|Prüfung|prüfen|[{Model ID m1} {Type BPMN 2.0}]")
		})
	}
	if modelfile.Sniff("log.csv", []byte("Model ID,Name\n1,a\n")) {
		t.Error("a table without models is sniffed")
	}
}

func TestABrokenRowStopsNoOther(t *testing.T) {
	diagram := strings.ReplaceAll(smallDiagram, "\n", "")
	text := samTable(',', []string{"a", diagram[:30]}, []string{"a", diagram}, []string{"BROKEN"}, []string{"", diagram})
	data := []byte(strings.Replace(text, "BROKEN", `b,"{"x":1}"`, 1))
	wantLines(t, contents(t, "0.csv", data, modelfile.Options{}),
		"a||unreadable: in the JSON of line 2: line 1, column 31: the JSON ends before the diagram does|[{Model ID a}]",
		"a-2||prüfen|[{Model ID a}]",
		"b||unreadable: line 4: a quoted value is not closed, or a quote in it is not doubled|[{Model ID b}]",
		"line 5||prüfen|[]")
	models, _ := modelfile.Read("0.csv", data, modelfile.Options{})
	if line := nodeNamed(t, models[1], "prüfen").Line; line != 3 {
		t.Errorf("the node of the row on line 3 has line %d", line)
	}
}

func TestAnUnclosedQuoteSwallowsNoRow(t *testing.T) {
	diagram := strings.ReplaceAll(smallDiagram, "\n", "")
	text := samTable(',', []string{"OPEN"}, []string{"b", diagram}, []string{"OPEN"}, []string{"", diagram})
	wantLines(t, contents(t, "0.csv", []byte(strings.ReplaceAll(text, "OPEN", `a,"{""x"":1}`)), modelfile.Options{}),
		"a||unreadable: line 2: a quoted value is not closed, or a quote in it is not doubled; the value runs on to line 3|[{Model ID a}]",
		"b||prüfen|[{Model ID b}]",
		"a-2||unreadable: line 4: a quoted value is not closed, or a quote in it is not doubled; the value runs on to line 5|[{Model ID a}]",
		"line 5||prüfen|[]")
}

// An endlessTable is a header and then one row again and again. It records how far it was read.
type endlessTable struct {
	header, row string
	read        int64
}

func (e *endlessTable) ReadAt(buffer []byte, offset int64) (int, error) {
	n := copy(buffer, e.header[min(int(offset), len(e.header)):])
	for n < len(buffer) {
		n += copy(buffer[n:], e.row[(int(offset)+n-len(e.header))%len(e.row):])
	}
	e.read = max(e.read, offset+int64(n))
	return n, nil
}

func TestTablesAreStreamed(t *testing.T) {
	header := samTable(',')
	table, count := &endlessTable{header: header, row: samTable(',', []string{"a", smallDiagram})[len(header):]}, 0
	for entry, err := range modelfile.Entries("0.csv", table, 1<<40) {
		if err != nil || entry.Read(modelfile.Options{})[0].Net == nil {
			t.Fatalf("entry %d: %v", count, err)
		}
		if count++; count == 100 {
			break
		}
	}
	if count != 100 || table.read > 1<<20 {
		t.Errorf("%d bytes were read for %d entries", table.read, count)
	}
	var last error
	for _, last = range modelfile.Entries("0.csv", &endlessTable{header: header + `a,"`, row: strings.Repeat("x", 4095) + "\n"}, 1<<40) {
	}
	if last == nil || !strings.Contains(last.Error(), "row is larger than the limit") {
		t.Errorf("an endless row: %v", last)
	}
}

func TestFormatsThatAreNotRead(t *testing.T) {
	for _, c := range []struct{ name, text, format string }{
		{"a.xml", `<xpdl:Package xmlns:xpdl="http://www.wfmc.org/2008/XPDL2.1"/>`, "xpdl"},
		{"a.VSDX", "PK\x03\x04", "visio"},
		{"a.bpm", "PK\x03\x04", "bizagi"},
		{"a.bpmn", `<mxfile><diagram/></mxfile>`, "drawio"},
		{"a.drawio.png", "\x89PNG", "drawio"},
		{"a.xml", `<specificationSet xmlns="http://www.yawlfoundation.org/yawlschema"><cut`, "yawl"},
		{"a.xml", `<Package xmlns="http://schemas.microsoft.com/appx"/>`, ""},
		{"._a.vsd", "\x00\x05", ""},
	} {
		models, err := modelfile.Read(c.name, []byte(c.text), modelfile.Options{})
		if known := c.format != ""; modelfile.Sniff(c.name, []byte(c.text)) != known || errors.Is(err, modelfile.ErrNotModel) == known {
			t.Errorf("%s holding %.20q: %v", c.name, c.text, err)
		} else if known && (models[0].Format != c.format || models[0].Verdict != nets.Unsupported || !strings.Contains(models[0].Reason, "export") || !modelfile.Unread(c.format)) {
			t.Errorf("%s: %+v", c.name, models)
		}
	}
}

func FuzzContainer(f *testing.F) {
	f.Add(mixedArchive)
	f.Add(zipped("model_a/model_meta.json", `{"name":"a","headRevision":1}`, "model_a/model_1_.json", chainDiagram))
	f.Add([]byte(samTable(',', []string{"a", smallDiagram, "b"}, []string{"a", chainDiagram})))
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyFile(t, "a.zip", data) })
}

func FuzzSignavio(f *testing.F) {
	for _, c := range diagrams {
		f.Add([]byte(strings.Join(strings.Fields(c.text), "")))
	}
	f.Fuzz(func(t *testing.T, data []byte) { checkAnyFile(t, "a.json", data) })
}
