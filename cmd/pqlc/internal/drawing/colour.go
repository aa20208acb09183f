package drawing

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/pqlc/pqlc/nets"
)

// colourSpaces are the two extensions that tools read: the interchange group's
// "BPMN in Color", and the older one of bpmn.io.
var colourSpaces = [...]struct{ prefix, uri, line, fill string }{
	{"color", "http://www.omg.org/spec/BPMN/non-normative/color/1.0", "border-color", "background-color"},
	{"bioc", "http://bpmn.io/schema/bpmn/biocolor/1.0", "stroke", "fill"},
}

type colours struct{ line, fill string }

// These are the colours of scene.css.
var (
	passedColours = colours{"#2458d3", "#e9f0ff"}
	taskColours   = colours{"#b86a00", "#ffe9b3"}
	blamedColours = colours{"#c02b2b", "#fdeaea"}
)

// ColourBPMN returns a copy of the BPMN file of a net, in which what the marks
// point out is coloured. All other bytes stay as they are.
func ColourBPMN(source []byte, net *nets.Net, marks Marks) ([]byte, error) {
	if net.Notation != nets.BPMN {
		return nil, errors.New("only a BPMN model can be coloured")
	}
	for order, mark := range map[unicode.Endianness]string{unicode.LittleEndian: "\xff\xfe", unicode.BigEndian: "\xfe\xff"} {
		if utf16 := unicode.UTF16(order, unicode.ExpectBOM); bytes.HasPrefix(source, []byte(mark)) {
			text, err := utf16.NewDecoder().Bytes(source)
			if err == nil {
				text, err = ColourBPMN(text, net, marks)
			}
			if err != nil {
				return nil, err
			}
			return utf16.NewEncoder().Bytes(text)
		}
	}
	tags, err := startTags(source)
	if err != nil {
		return nil, fmt.Errorf("the model's file cannot be coloured: %w", err)
	}
	if !slices.ContainsFunc(tags, func(t tag) bool { return t.Name.Local == "BPMNShape" }) {
		return nil, errors.New("the model's file has no BPMN layout to colour")
	}
	wanted := NewGraph(net).coloursByID(marks, tags)
	prefixes, declarations := declareColours(tags[0])
	root := tags[0]
	out := slices.Concat(source[:root.end-1], []byte(declarations+`><!-- coloured copy: tool="pqlc" -->`))
	copied := root.end
	for _, t := range tags[1:] {
		c, ok := wanted[t.reference("bpmnElement")]
		if !ok || t.Name.Local != "BPMNShape" && t.Name.Local != "BPMNEdge" {
			continue
		}
		text := colourAttribute().ReplaceAllString(string(source[t.start:t.end]), "")
		opening := strings.TrimSuffix(strings.TrimSuffix(text, ">"), "/")
		out = append(append(out, source[copied:t.start]...), opening...)
		for i, space := range colourSpaces {
			out = fmt.Appendf(out, ` %s:%s="%s"`, prefixes[i], space.line, c.line)
			if t.Name.Local == "BPMNShape" {
				out = fmt.Appendf(out, ` %s:%s="%s"`, prefixes[i], space.fill, c.fill)
			}
		}
		out, copied = append(out, text[len(opening):]...), t.end
	}
	return append(out, source[copied:]...), nil
}

var colourAttribute = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\s+[\w.-]+:(border-color|background-color|stroke|fill)\s*=\s*("[^"]*"|'[^']*')`)
})

func (g *Graph) coloursByID(marks Marks, tags []tag) map[string]colours {
	h, wanted := g.Highlight(marks), map[string]colours{}
	paint := func(nodes []int, c colours) {
		for _, i := range nodes {
			if i != none && g.nodes[i].element.File == "" && g.nodes[i].element.ID != "" {
				wanted[g.nodes[i].element.ID] = c
			}
		}
	}
	paint(h.Nodes, passedColours)
	paint(h.Tasks, taskColours)
	paint(h.Blamed, blamedColours)
	passed := map[[2]string]bool{}
	for _, i := range h.Edges {
		passed[[2]string{g.nodes[g.edges[i].From].element.ID, g.nodes[g.edges[i].To].element.ID}] = true
	}
	for _, t := range tags {
		from, to := t.reference("sourceRef"), t.reference("targetRef")
		_, sent := wanted[from]
		_, received := wanted[to]
		if sent && received && (t.Name.Local == "sequenceFlow" && passed[[2]string{from, to}] || t.Name.Local == "messageFlow") {
			wanted[t.reference("id")] = passedColours
		}
	}
	delete(wanted, "")
	return wanted
}

// declareColours finds a prefix for each of colourSpaces, and the attributes that the root lacks for them.
func declareColours(root tag) (prefixes [len(colourSpaces)]string, declarations string) {
	declared := map[string]string{}
	for _, a := range root.Attr {
		if a.Name.Space == "xmlns" {
			declared[a.Name.Local] = a.Value
		}
	}
	for i, space := range colourSpaces {
		for prefixes[i] = space.prefix; declared[prefixes[i]] != "" && declared[prefixes[i]] != space.uri; {
			prefixes[i] += "2"
		}
		if declared[prefixes[i]] == "" {
			declarations += fmt.Sprintf(` xmlns:%s="%s"`, prefixes[i], space.uri)
		}
	}
	return prefixes, declarations
}

// A tag is a start tag, and where its bytes are.
type tag struct {
	xml.StartElement
	start, end int
}

// reference returns an attribute without the prefix that some tools give an ID.
func (t tag) reference(name string) string {
	for _, a := range t.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value[strings.LastIndexByte(a.Value, ':')+1:])
		}
	}
	return ""
}

func startTags(source []byte) (tags []tag, err error) {
	if !utf8.Valid(source) { // a legacy encoding, whose markup is ASCII: only the byte offsets matter here
		source = slices.Clone(source)
		for i, b := range source {
			if b >= utf8.RuneSelf {
				source[i] = '_'
			}
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(source))
	decoder.Strict, decoder.CharsetReader = false, func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		start := int(decoder.InputOffset())
		token, err := decoder.RawToken()
		if err == io.EOF {
			return tags, nil
		} else if err != nil {
			return nil, err
		}
		if element, ok := token.(xml.StartElement); ok {
			tags = append(tags, tag{element, start, int(decoder.InputOffset())})
		}
	}
}
