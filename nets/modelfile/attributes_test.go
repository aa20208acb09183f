package modelfile_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets/modelfile"
)

var savedTables = map[string]string{
	"commas":           "File,Team,Note\na.pnml,Prüfung,\"x, y; z\"\n",
	"semicolons":       "File;Team;Note\r\na.pnml;Prüfung;\"x, y; z\"\r\n",
	"tabs":             "File\tTeam\tNote\ra.pnml\tPrüfung\tx, y; z",
	"spaces":           "File, Team , Note\n a.pnml , Prüfung, \"x, y; z\"\n",
	"byte-order mark":  "\uFEFF\"File\",Team,Note\na.pnml,Prüfung,\"x, y; z\"\n",
	"code page":        "File,Team,Note\na.pnml,Pr\xfcfung,\"x, y; z\"\n",
	"separator hint":   "sep=|\nFile|Team|Note\na.pnml|Prüfung|x, y; z\n",
	"title":            "Models, by team, with notes, 2024;;\n;;\nFile;Team;Note\n\n;;\na.pnml;Prüfung;\"x, y; z\"\n",
	"wide title":       "Exported,by,Sales\nFile,Team,Note\na.pnml,Prüfung,\"x, y; z\"\n",
	"margins":          ",,,,\n,File,Team,Note,\n,a.pnml,Prüfung,\"x, y; z\",\n",
	"another case":     "FILE,Team,Note\nA.PNML,Prüfung,\"x, y; z\"\n",
	"no extension":     "Catalogue\nFile,Team,Note\na,Prüfung,\"x, y; z\"\n",
	"file column last": "Team,Note,File\nPrüfung,\"x, y; z\",a.pnml\nPrüfung,,b.pnml\n",
	"short rows":       "File,Team,Note,Date\nb.pnml\nc.pnml,5\" disk\na.pnml,Prüfung,\"x, y; z\"\n",
}

func TestAttributesAsSpreadsheetsSaveThem(t *testing.T) {
	tables := maps.Clone(savedTables)
	tables["UTF-16"] = string(utf16(tables["tabs"]))
	for name, text := range tables {
		a, err := modelfile.ReadAttributes("attributes.csv", []byte(text))
		if got := fmt.Sprint(a.For("a.pnml", "")); err != nil || got != "[{Team Prüfung} {Note x, y; z}]" {
			t.Errorf("%s: %s, %v", name, got, err)
		} else if assumed := len(a.Warnings) > 0; assumed != (name == "code page") {
			t.Errorf("%s: warnings %q", name, a.Warnings)
		}
	}
}

func TestAttributesOfParts(t *testing.T) {
	a, err := modelfile.ReadAttributes("attributes.csv", []byte("File,Team,ID\na.epml,Sales,\na.epml#Returns,,7\nb.pnml,X\nB.pnml,Y\ngone.pnml,Z\n"))
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(a.For("a.epml", "returns"), a.For("a.epml", "Orders"), a.For("B.pnml", ""), a.For("B.PNML", ""),
		a.Unmatched(maps.All(map[string]string{"a.epml": "Returns", "B.pnml": ""})))
	if want := "[{Team Sales} {ID 7}] [{Team Sales}] [{Team Y}] [] [b.pnml gone.pnml]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAttributesRefused(t *testing.T) {
	for text, want := range map[string]string{
		"a.pnml,Sales\n":                       "attributes.csv: line 1: the header is missing",
		"File Team\na.pnml Sales\n":            "the header has one column",
		"File,Team,team\n":                     `line 1: two columns are named "team"`,
		"File,Team\na.pnml,Sales,North\n":      `line 2: "North" is in column 3, which has no name`,
		"File,Team\na.pnml,X\n\na.pnml,Y\n":    `line 4: "a.pnml" has an earlier row with other values; the first column`,
		"File,Team\na.pnml,X\n,Y\n":            "line 3: the first column names no file",
		"File,Team\na.pnml,\"X\nb.pnml,Y\n":    "line 2: a quoted value is not closed",
		"File;Team\na.pnml;\"X\nb.pnml;Y\n":    "line 2: a quoted value is not closed",
		"PK\x03\x04 the rest of an .xlsx file": "save it as CSV",
	} {
		if _, err := modelfile.ReadAttributes("attributes.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}

func FuzzReadAttributes(f *testing.F) {
	for _, text := range savedTables {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		a, _ := modelfile.ReadAttributes("attributes.csv", data)
		for _, attribute := range a.For("a.pnml", "part") {
			if attribute.Name == "" || attribute.Value == "" {
				t.Fatalf("empty attribute %q", attribute)
			}
		}
	})
}
