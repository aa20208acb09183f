package modelfile_test

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

const (
	oneTask = `<place id="i"/><transition id="t"><name><text>prüfen</text></name></transition><place id="o"/>
		<arc id="1" source="i" target="t"/><arc id="2" source="t" target="o"/>`
	smallPNML = `<pnml><net id="n">` + oneTask + `</net></pnml>`
	smallBPMN = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
		<startEvent id="s"/><inclusiveGateway id="g"/><task id="a" name="prüfen"/><task id="b" name="b"/>
		<inclusiveGateway id="h"/><endEvent id="e"><terminateEventDefinition/></endEvent>
		<sequenceFlow id="1" sourceRef="s" targetRef="g"/>
		<sequenceFlow id="2" sourceRef="g" targetRef="a"><conditionExpression>x</conditionExpression></sequenceFlow>
		<sequenceFlow id="3" sourceRef="g" targetRef="b"><conditionExpression>y</conditionExpression></sequenceFlow>
		<sequenceFlow id="4" sourceRef="a" targetRef="h"/><sequenceFlow id="5" sourceRef="b" targetRef="h"/>
		<sequenceFlow id="6" sourceRef="h" targetRef="e"/></process></definitions>`
	smallEPML = `<epml><directory name="d"><epc epcId="1" name="e">
		<event id="1"><name>prüfen</name></event><event id="2"><name>b</name></event><or id="3"/>
		<function id="4"><name>f</name></function><or id="5"/><event id="6"><name>x</name></event><event id="7"><name>y</name></event>
		<arc id="1"><flow source="1" target="3"/></arc><arc id="2"><flow source="2" target="3"/></arc>
		<arc id="3"><flow source="3" target="4"/></arc><arc id="4"><flow source="4" target="5"/></arc>
		<arc id="5"><flow source="5" target="6"/></arc><arc id="6"><flow source="5" target="7"/></arc></epc></directory></epml>`
)

func utf16(text string) []byte {
	data, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes([]byte(text))
	return data
}

func read(t *testing.T, text string) []modelfile.Model {
	t.Helper()
	models, err := modelfile.Read("model", []byte(text), modelfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return models
}

func labels(net *nets.Net) (visible []string) {
	for _, t := range net.Transitions {
		if t.Label != "" {
			visible = append(visible, t.Label)
		}
	}
	return visible
}

func TestContentDecidesTheFormat(t *testing.T) {
	for format, text := range map[string]string{"pnml": smallPNML, "bpmn": smallBPMN, "epml": smallEPML} {
		for _, data := range [][]byte{[]byte(text), utf16(text)} {
			for _, name := range []string{"a.txt", "a.aml"} {
				models, err := modelfile.Read(name, data, modelfile.Options{})
				if err != nil || len(models) != 1 || models[0].Format != format || !slices.Contains(labels(models[0].Net), "prüfen") {
					t.Errorf("%s as %s: %+v, %v", format, name, models, err)
				}
				for size := range 80 {
					if size > 3 && !modelfile.Sniff(name, data[:size]) {
						t.Errorf("%s as %s is not sniffed from %q", format, name, data[:size])
					}
				}
			}
		}
	}
}

func TestOtherFilesAndBrokenModels(t *testing.T) {
	const passedOver = "not a process model"
	for _, c := range []struct{ name, text, want string }{
		{"notes.txt", "Dear all", passedOver},
		{"pom.xml", "<project/>", passedOver},
		{"pom.xml", "<project>", passedOver},
		{"service.xml", `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/">`, passedOver},
		{"empty.txt", "", passedOver},
		{"dir/._a.pnml", "\x00\x05\x16\x07", passedOver},
		{"a.xml", smallPNML[:60], "the file ends before"},
		{"a.xml", smallBPMN[:150], "the file ends before"},
		{"a.xml", "<pnml/>", "holds no <net>"},
		{"a.PNML", "Dear all", "line 1, column 1: expected an XML element"},
		{"a.bpmn", "<html/>", "the root element <html>"},
		{"a.bpmn", "\n", "the file is empty"},
		{"a.epml", "PK\x03\x04", "unpack it"},
	} {
		_, err := modelfile.Read(c.name, []byte(c.text), modelfile.Options{})
		if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, modelfile.ErrNotModel) != (c.want == passedOver) {
			t.Errorf("%s holding %.30q: %v, want %q", c.name, c.text, err, c.want)
		}
	}
	if modelfile.Sniff("film.mp4", []byte("\x00\x00\x00\x18ftyp")) || modelfile.Sniff("pom.xml", []byte("<project><")) {
		t.Error("a foreign file is sniffed as a model")
	}
}

func TestParts(t *testing.T) {
	text := `<pnml><net id="empty"/>`
	for _, net := range [][2]string{{"1", "Order\n intake"}, {"2", "Twin"}, {"3", "Twin"}, {"4", "In/out"}, {"4", ""}, {"9", "2"}, {"", ""}} {
		text += fmt.Sprintf(`<net id=%q><name><text>%s</text></name>%s</net>`, net[0], net[1], oneTask)
	}
	var got []string
	for _, m := range read(t, text+"</pnml>") {
		got = append(got, m.Part)
	}
	if want := []string{"Order intake", "2-1", "3", "4", "4-1", "2", "7"}; !slices.Equal(got, want) {
		t.Errorf("parts %q, want %q", got, want)
	}
	if m := read(t, `<pnml><net id="empty"/><net id="n">`+oneTask+`</net></pnml>`); len(m) != 1 || m[0].Part != "" {
		t.Errorf("one non-empty net: %+v", m)
	}
	if m := read(t, `<pnml><net id="empty"/></pnml>`); len(m) != 1 || m[0].Verdict != nets.Unsound || m[0].Net != nil {
		t.Errorf("an empty net: %+v", m)
	}
}

func TestSilent(t *testing.T) {
	models, err := modelfile.Read("a.epml", []byte(smallEPML), modelfile.Options{Silent: regexp.MustCompile(`^(x|y|prü)`)})
	if err != nil {
		t.Fatal(err)
	}
	if got := slices.Compact(slices.Sorted(slices.Values(labels(models[0].Net)))); !slices.Equal(got, []string{"b", "f"}) {
		t.Errorf("labels %q", got)
	}
}

func TestTheNotedExpressionHidesGeneratedNames(t *testing.T) {
	for name, generated := range map[string]bool{"t1": true, "T 56": true, "tau": true, "τ": true, "skip_3": true, "t": false, "step 1": false, "t1 done": false} {
		text := strings.Replace(smallPNML, "prüfen", name, 1)
		notes := read(t, text)[0].Notes
		if generated != (len(notes) == 1) {
			t.Errorf("%s has the notes %q", name, notes)
		} else if generated {
			silent := regexp.MustCompile(strings.Split(notes[0], "'")[1])
			if m, _ := modelfile.Read("a", []byte(text), modelfile.Options{Silent: silent}); labels(m[0].Net) != nil || m[0].Notes != nil {
				t.Errorf("%s is not hidden by %s", name, silent)
			}
		}
	}
}

func TestActivitiesOnly(t *testing.T) {
	models, _ := modelfile.Read("a", []byte(smallEPML), modelfile.Options{ActivitiesOnly: true})
	if got := labels(models[0].Net); !slices.Equal(got, []string{"f"}) {
		t.Errorf("labels %q", got)
	}
}

func TestInvalidBytesAreNeverSilent(t *testing.T) {
	file := func(encoding, label string) string {
		return `<?xml version="1.0" encoding="` + encoding + `"?>` + "\n" + strings.Replace(smallPNML, "prüfen", label, 1)
	}
	for _, c := range []struct{ text, label, note string }{
		{file("Shift_JIS", "a\xfd"), "a\uFFFD", "line 2: bytes that are not valid in Shift_JIS"},
		{file("windows-1252", "a\x81"), "a\uFFFD", "not valid in windows-1252"},
		{file("EUC-KR", "注文€"), "注文€", "declares EUC-KR but is UTF-8"},
		{file("US-ASCII", "\xe4"), "ä", "byte 0xE4"},
		{strings.Replace(string(utf16(file("UTF-16", "a~"))), "~\x00", "\x00\xd8", 1), "a\uFFFD", "not valid in UTF-16"},
		{string(utf16(file("UTF-16", "a\uFFFD"))), "a\uFFFD", ""},
		{file("UTF-8", "&#55362;&#xDFB7;&#55362;&#65;"), "𠮷\uFFFDA", "half of a surrogate pair"},
	} {
		m := read(t, c.text)[0]
		if notes := strings.Join(m.Notes, "\n"); labels(m.Net)[0] != c.label || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("got %q with %q, want %q with %q", labels(m.Net), notes, c.label, c.note)
		}
	}
}

func TestModelsOutliveTheBuffer(t *testing.T) {
	dump := func(m modelfile.Model) string { return fmt.Sprintf("%+v %+v %+v", m, m.Net, m.Net.Diagram) }
	for _, text := range []string{smallPNML, smallBPMN, smallEPML} {
		data := []byte(text)
		models, err := modelfile.Read("a", data, modelfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		before := dump(models[0])
		copy(data, bytes.Repeat([]byte("#"), len(data)))
		read(t, smallPNML) // reuses the pooled memory
		if after := dump(models[0]); after != before {
			t.Errorf("the model changed from\n%s\nto\n%s", before, after)
		}
	}
}
