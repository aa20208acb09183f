package pnml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/nets"
)

// Write writes a valid net as a standard place/transition net. Silent
// transitions, special arcs and final markings are written as ProM and pm4py
// read them, and the rest as this package's own extension. Centres, if not nil,
// places each place and then each transition.
func Write(out io.Writer, net *nets.Net, name string, centres []nets.Point) error {
	w := &writer{net: net, centres: centres}
	w.line(0, `<?xml version="1.0" encoding="UTF-8"?>`)
	if needsExtension(net) {
		w.line(0, `<!-- OR-splits, OR-joins and sets of starts are in <toolspecific tool=%q>. A tool that ignores them sees other behaviour. -->`, ownTool)
	}
	w.line(0, `<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">`)
	w.line(1, `<net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet">`)
	w.line(2, `<name><text>%s</text></name>`, escape(name))
	w.line(2, `<page id="page">`)
	w.places()
	for i := range net.Transitions {
		w.transition(i)
	}
	w.arcs()
	w.line(2, `</page>`)
	w.finalMarkings()
	w.line(2, `<toolspecific tool=%q version=%q>`, ownTool, ownVersion)
	if net.Notation != nets.PetriNet {
		w.diagram(cmp.Or(net.Diagram, &nets.Diagram{}))
	}
	w.line(2, `</toolspecific>`)
	w.line(1, `</net>`)
	w.line(0, `</pnml>`)
	if w.err != nil {
		return w.err
	}
	_, err := w.text.WriteTo(out)
	return err
}

func needsExtension(net *nets.Net) bool {
	for i := range net.Transitions {
		if t := &net.Transitions[i]; t.AnyOut || len(t.Upstream) > 0 {
			return true
		}
	}
	return len(net.Starts) > 0
}

// A writer gathers the document, so that nothing is written if it is refused.
type writer struct {
	net      *nets.Net
	centres  []nets.Point
	text     bytes.Buffer
	err      error
	arcCount int
}

func (w *writer) line(depth int, format string, args ...any) {
	w.text.WriteString(strings.Repeat("  ", depth))
	fmt.Fprintf(&w.text, format, args...)
	w.text.WriteByte('\n')
}

// escape replaces a character that XML cannot hold with U+FFFD. That is harmless
// in a name that no query uses.
func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder does not fail
	return escaped.String()
}

// label is like [escape], but refuses such a character, since queries depend on the text.
func (w *writer) label(text string) string {
	outsideXML := func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF }
	if !utf8.ValidString(text) || strings.ContainsFunc(text, outsideXML) {
		w.err = fmt.Errorf("label %q has a character that XML cannot hold", text)
	}
	return escape(text)
}

func (w *writer) places() {
	tokens, starts := map[int32]int32{}, map[int32]bool{}
	for _, a := range w.net.Initial {
		tokens[a.Place] += a.Weight
	}
	for _, place := range w.net.Starts {
		starts[place] = true
	}
	for i, p := range w.net.Places {
		w.line(3, `<place id="p%d">`, i)
		if p.Name != "" {
			w.line(4, `<name><text>%s</text></name>`, escape(p.Name))
		}
		if n := tokens[int32(i)]; n > 0 {
			w.line(4, `<initialMarking><text>%d</text></initialMarking>`, w.count(n))
		}
		var own []string
		if starts[int32(i)] {
			own = append(own, `<start/>`)
		}
		w.node(i, p.Node, own)
		w.line(3, `</place>`)
	}
}

func (w *writer) count(n int32) int32 {
	if n > maxTokens {
		w.err = fmt.Errorf("%d tokens are more than the limit of %d", n, maxTokens)
	}
	return n
}

func (w *writer) transition(i int) {
	t := &w.net.Transitions[i]
	w.line(3, `<transition id="t%d">`, i)
	if t.Label != "" {
		w.line(4, `<name><text>%s</text></name>`, w.label(t.OwnLabel()))
	} else {
		w.line(4, `<name><text>%s</text></name>`, escape(cmp.Or(t.Name, "tau")))
		w.line(4, `<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>`)
	}
	var own []string
	if t.AnyOut {
		own = append(own, `<orSplit/>`)
	}
	if len(t.Upstream) > 0 {
		own = append(own, `<orJoin>`)
		for j, places := range t.Upstream {
			ids := make([]string, len(places))
			for k, place := range places {
				ids[k] = fmt.Sprint("p", place)
			}
			own = append(own, fmt.Sprintf(`  <upstream of="p%d">%s</upstream>`, t.In[j].Place, strings.Join(ids, " ")))
		}
		own = append(own, `</orJoin>`)
	}
	w.node(len(w.net.Places)+i, t.Node, own)
	w.line(3, `</transition>`)
}

// node ends the ith of the places and transitions with its position, its origin
// in a diagram of another notation, and the given lines of the extension.
func (w *writer) node(i int, id nets.NodeID, own []string) {
	const graphics = `<graphics><position %s/><dimension %s/></graphics>`
	n, plain := w.net.Diagram.Node(id), w.net.Notation == nets.PetriNet
	switch {
	case w.centres != nil:
		w.line(4, graphics, xy(w.centres[i]), xy(nets.Point{X: 40, Y: 40}))
	case n != nil && plain && n.Size != nets.Point{}:
		w.line(4, graphics, xy(centre(n)), xy(n.Size))
	}
	if n != nil && !plain {
		own = append(own, fmt.Sprintf(`<origin node="%d"/>`, id))
	} else if n != nil && n.Work != nil {
		own = append(own, workElement(n.Work))
	}
	if len(own) == 0 {
		return
	}
	w.line(4, `<toolspecific tool=%q version=%q>`, ownTool, ownVersion)
	for _, line := range own {
		w.line(5, "%s", line)
	}
	w.line(4, `</toolspecific>`)
}

func xy(p nets.Point) string { return fmt.Sprintf(`x="%.1f" y="%.1f"`, p.X, p.Y) }

func (w *writer) arcs() {
	for i := range w.net.Transitions {
		t := &w.net.Transitions[i]
		for _, a := range t.In {
			w.arc(fmt.Sprint("p", a.Place), fmt.Sprint("t", i), w.inscription(a.Weight))
		}
		for _, a := range t.Out {
			w.arc(fmt.Sprint("t", i), fmt.Sprint("p", a.Place), w.inscription(a.Weight))
		}
		for _, place := range t.Inhibitors {
			w.arc(fmt.Sprint("p", place), fmt.Sprint("t", i), `<arctype><text>inhibitor</text></arctype>`)
		}
		for _, place := range t.Resets {
			w.arc(fmt.Sprint("p", place), fmt.Sprint("t", i), `<arctype><text>reset</text></arctype>`)
		}
	}
}

func (w *writer) inscription(weight int32) string {
	if weight == 1 {
		return ""
	}
	return fmt.Sprintf(`<inscription><text>%d</text></inscription>`, w.count(weight))
}

func (w *writer) arc(source, target, label string) {
	end := "/>"
	if label != "" {
		end = ">" + label + "</arc>"
	}
	w.line(3, `<arc id="a%d" source=%q target=%q%s`, w.arcCount, source, target, end)
	w.arcCount++
}

func (w *writer) finalMarkings() {
	if len(w.net.Finals) == 0 {
		return
	}
	w.line(2, `<finalmarkings>`)
	for _, final := range w.net.Finals {
		if len(final) == 0 {
			w.err = errors.New("PNML cannot hold a final marking without tokens, as readers take that for no final marking")
		}
		w.line(3, `<marking>`)
		for _, a := range final {
			w.line(4, `<place idref="p%d"><text>%d</text></place>`, a.Place, w.count(a.Weight))
		}
		w.line(3, `</marking>`)
	}
	w.line(2, `</finalmarkings>`)
}

// diagram writes the modeller's own nodes, since soundness is judged in terms of them.
func (w *writer) diagram(d *nets.Diagram) {
	w.line(3, `<diagram notation=%q>`, notationNames[w.net.Notation])
	for _, n := range d.Nodes {
		var more strings.Builder
		if n.Parent != 0 {
			fmt.Fprintf(&more, ` parent="%d"`, n.Parent)
		}
		if n.Type != "" {
			fmt.Fprintf(&more, ` type="%s"`, escape(n.Type))
		}
		if n.Interruptible {
			more.WriteString(` interruptible="true"`)
		}
		w.line(4, `<node key="%s" name="%s" shape=%q%s><corner %s/><size %s/>%s</node>`,
			escape(n.ID), escape(n.Name), shapeNames[n.Shape], &more, xy(n.At), xy(n.Size), workElement(n.Work))
	}
	for _, e := range d.Edges {
		var route strings.Builder
		for _, p := range e.Route {
			fmt.Fprintf(&route, `<point %s/>`, xy(p))
		}
		w.line(4, `<edge from="%d" to="%d">%s</edge>`, e.From, e.To, &route)
	}
	w.line(3, `</diagram>`)
}
