// Package signavio reads the JSON in which Signavio saves a diagram.
//
// The JSON is a tree of shapes, each with a stencil that says what it is. This
// package turns it, in linear time, into what the XML of the same diagram says: a
// typed BPMN file, or an EPML or PNML document. So it holds no rule of behaviour,
// and a model means the same as its XML export.
package signavio

import (
	"bytes"
	"errors"
	"path"
	"regexp"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/nets"
	bpmn "github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// ErrNoDiagram says that a JSON text is something else.
var ErrNoDiagram = errors.New("the JSON is not a Signavio diagram")

// Sniff reports whether the start of a file may be that of a diagram.
func Sniff(head []byte) bool {
	if len(head) == 0 || head[0] == '<' {
		return false
	}
	text, _, _ := charset.Decode(head, "")
	has := func(member string) bool { return bytes.Contains(text, []byte(member)) }
	return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) && (has(`"childShapes"`) || has(`"resourceId"`) && has(`"stencil"`))
}

// canvasStart matches an object whose first member is one that a diagram has.
var canvasStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*\{\s*"(resourceId|modelId|properties|stencil|stencilset|ssextensions|bounds|glossaryLinks|formats|language)"`)
})

// MayStart reports whether a file that [Sniff] does not know by its start may
// still be a diagram, as one is whose documentation comes before its shapes.
func MayStart(head []byte) bool {
	if len(head) == 0 || head[0] == '<' {
		return false
	}
	text, _, _ := charset.Decode(head, "")
	return canvasStart().Match(text)
}

// Convert returns the document of a diagram, which other diagrams link to by
// id. For BPMN it has only warnings, and the file says the rest. The error is a
// [reading.Refusal] if the diagram has no translation.
func Convert(data []byte, id string) (document *xmltree.Document, file *bpmn.File, err error) {
	text, warning, err := charset.Decode(data, "")
	if err != nil {
		return nil, nil, err
	}
	canvas, err := parse(text)
	if err != nil {
		return nil, nil, err
	}
	d, err := newDiagram(canvas, id)
	if err != nil {
		return nil, nil, err
	}
	document = &xmltree.Document{Root: &xmltree.Element{}}
	if warning != "" {
		document.Warnings = []string{warning}
	}
	switch notation := d.notation(); strings.ToLower(notation) {
	case "bpmn2.0":
		file, err = d.bpmn()
	case "epc":
		document.Root, err = d.epml()
	case "petrinet":
		document.Root, err = d.pnml()
	default:
		err = reading.Refuse(nets.Unsupported, "a Signavio diagram of the kind %.60q is not read; only BPMN 2.0 processes, EPCs and Petri nets are", notation)
	}
	document.Warnings = append(document.Warnings, d.notes.Strings()...)
	return document, file, err
}

// notation returns the last word of the stencil set's namespace, such as "epc".
func (d *diagram) notation() string {
	switch {
	case d.canvas.namespace != "":
		return path.Base(strings.TrimRight(d.canvas.namespace, "#"))
	case d.canvas.stencil == "BPMNDiagram":
		return "bpmn2.0"
	}
	return d.canvas.stencil
}
