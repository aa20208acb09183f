// Package pnml reads and writes the Petri Net Markup Language, ISO/IEC 15909-2,
// in the dialects that tools really save.
//
// Reading flattens a net's pages into lists of elements (pages.go), turns those
// into places, transitions and arcs (nodes.go, arcs.go), and expands the
// shorthands of workflow editors (shorthand.go). An element that could change
// behaviour is translated, noted or refused (dialect.go), never skipped. Every
// step is linear in the size of the net.
package pnml

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// Recognize reports whether root is that of a PNML document.
func Recognize(root *xmltree.Element) bool { return root.Name == "pnml" }

// Read returns the non-empty nets of a document.
func Read(document *xmltree.Document) ([]reading.Model, error) {
	found := appendNets(nil, document.Root)
	if len(found) == 0 {
		return nil, errors.New("<pnml> holds no <net>")
	}
	if shared := cmp.Or(document.Root.Child("shared-place"), document.Root.Child("shared-transition")); shared != nil {
		refusal := unsupported(shared, "joins the components of a TAPAAL net; export it from TAPAAL as one PNML net")
		return []reading.Model{{Verdict: refusal.Verdict, Reason: refusal.Reason}}, nil
	}
	var models []reading.Model
	for _, f := range found {
		if m := readNet(f.net, f.finalMarkings); m.Net == nil || len(m.Net.Places)+len(m.Net.Transitions) > 0 {
			models = append(models, m)
		}
	}
	return models, nil
}

// A foundNet is a <net> element, with any final markings that the file has outside that element.
type foundNet struct {
	net           *xmltree.Element
	finalMarkings []*xmltree.Element
}

// appendNets appends the nets of the root or of a module. Final markings
// belong to the net before them, or else to the first.
func appendNets(found []foundNet, parent *xmltree.Element) []foundNet {
	first := len(found)
	var markings []*xmltree.Element
	for _, e := range parent.Children {
		switch {
		case e.Name == "module" && e.Child("net") != nil:
			found = appendNets(found, e)
		case e.Name == "module", e.Name == "net": // in modular PNML, a module is itself a net
			found = append(found, foundNet{net: e})
		case e.Name == "finalmarkings":
			markings = append(markings, e)
		}
		if len(found) > first && markings != nil {
			last := &found[len(found)-1]
			last.finalMarkings, markings = append(last.finalMarkings, markings...), nil
		}
	}
	return found
}

func readNet(net *xmltree.Element, finalMarkings []*xmltree.Element) reading.Model {
	r := readers.Get().(*reader)
	defer r.release()
	model := reading.Model{ID: net.Attr("id"), Name: nameOf(net)}
	r.finalMarkings = finalMarkings
	if refusal := r.translate(net); refusal != nil {
		model.Verdict, model.Reason = refusal.Verdict, refusal.Reason
		for _, e := range r.transitions {
			if name := nameOf(e); name != "" {
				model.Labels = append(model.Labels, name)
			}
		}
	} else {
		model.Net, model.Notes = r.net, r.notes
	}
	return model
}

// A reader is the state of one net's translation.
type reader struct {
	net   *nets.Net
	notes []string

	// The elements of all pages. Those of places and transitions are in the
	// order of the net's own. The net may have more, which the translation added.
	places, transitions []*xmltree.Element
	arcElements         []scoped
	references          []*xmltree.Element
	finalMarkings       []*xmltree.Element
	ids                 map[string]node
	arcs                []arc
	// counters is scratch space.
	counters []int32
	// pagesDrawn counts the pages that have nodes.
	pagesDrawn int

	dialect
}

// A node is what an id names. Its index is into the reader's list of that kind.
type node struct {
	kind  nodeKind
	index int32
}

type nodeKind uint8

const (
	placeNode nodeKind = iota + 1
	transitionNode
	referenceNode
)

// A scoped is an element, with the id of the WoPeD subprocess that it is in, if any.
type scoped struct {
	*xmltree.Element
	subprocess string
}

var readers = sync.Pool{New: func() any { return &reader{ids: map[string]node{}} }}

// maxPooledNodes keeps one huge net from making every later map slow to clear.
const maxPooledNodes = 1024

func (r *reader) release() {
	if len(r.ids) > maxPooledNodes {
		return
	}
	clear(r.ids)
	*r = reader{
		places: emptied(r.places), transitions: emptied(r.transitions), arcElements: emptied(r.arcElements),
		arcs: emptied(r.arcs), ids: r.ids, counters: r.counters,
	}
	readers.Put(r)
}

func emptied[T any](s []T) []T {
	clear(s)
	return s[:0]
}

// zeroed returns n counters, which are valid until the next call.
func (r *reader) zeroed(n int) []int32 {
	r.counters = slices.Grow(r.counters[:0], n)[:n]
	clear(r.counters)
	return r.counters
}

func (r *reader) translate(net *xmltree.Element) *reading.Refusal {
	r.net = &nets.Net{}
	if refusal := r.readType(net); refusal != nil {
		return refusal
	}
	if refusal := r.gather(net, ""); refusal != nil {
		return refusal
	}
	for _, step := range [...]func(*reader) *reading.Refusal{
		(*reader).resolveReferences,
		(*reader).readPlaces,
		(*reader).readTransitions,
		(*reader).readArcs,
		(*reader).readFinalMarkings,
		(*reader).expandShorthands,
		(*reader).connect,
		(*reader).readExtensions,
	} {
		if refusal := step(r); refusal != nil {
			return refusal
		}
	}
	r.markSource()
	r.draw()
	return nil
}

// maxNotes keeps a file with thousands of unknown elements from burying the rest.
const maxNotes = 16

func (r *reader) note(text string) {
	if len(r.notes) < maxNotes && !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}

// ignore notes something that can only keep transitions from firing. Without it the net has more runs, and no fewer.
func (r *reader) ignore(note string) {
	r.note(note)
	if !slices.ContainsFunc(r.net.Simplifications, func(s nets.Simplification) bool { return s.Note == note }) {
		r.net.Simplifications = append(r.net.Simplifications, nets.Simplification{Kind: nets.MayOccur, Note: note, Remedy: "replay the run in the tool that made the net"})
	}
}

// broken refuses a net that contradicts the format.
func broken(e *xmltree.Element, format string, args ...any) *reading.Refusal {
	return reading.Refuse(nets.Unreadable, "%s %s", describe(e), fmt.Sprintf(format, args...))
}

// unsupported refuses a net that has no exact translation.
func unsupported(e *xmltree.Element, format string, args ...any) *reading.Refusal {
	return reading.Refuse(nets.Unsupported, "%s %s", describe(e), fmt.Sprintf(format, args...))
}

func describe(e *xmltree.Element) string {
	name := nameOf(e)
	if name == "" || e.Name == "arc" {
		name = e.Attr("id")
	}
	if name == "" {
		return fmt.Sprintf("line %d: <%s>", e.Line(), e.Name)
	}
	return fmt.Sprintf("line %d: %s %.80q", e.Line(), e.Name, name)
}
