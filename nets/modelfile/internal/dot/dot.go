// Package dot draws a net in the language of Graphviz.
package dot

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/pqlc/pqlc/nets"
)

// Write draws a valid net from left to right.
func Write(out io.Writer, net *nets.Net, name string) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "digraph %s {\n  rankdir=LR;\n  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=11];\n", quote(name))
	writePlaces(w, net)
	for i := range net.Transitions {
		fmt.Fprintf(w, "  t%d [shape=box, %s];\n", i, transitionStyle(&net.Transitions[i]))
	}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		for _, a := range t.In {
			fmt.Fprintf(w, "  p%d -> t%d%s;\n", a.Place, i, weight(a))
		}
		for _, a := range t.Out {
			fmt.Fprintf(w, "  t%d -> p%d%s;\n", i, a.Place, weight(a))
		}
		for _, place := range t.Inhibitors {
			fmt.Fprintf(w, "  p%d -> t%d [arrowhead=odot];\n", place, i)
		}
		for _, place := range t.Resets {
			fmt.Fprintf(w, "  p%d -> t%d [arrowhead=normalnormal, style=dashed];\n", place, i)
		}
	}
	fmt.Fprintln(w, "}")
	return w.Flush()
}

func writePlaces(w io.Writer, net *nets.Net) {
	marks, final := make([]string, len(net.Places)), make([]bool, len(net.Places))
	for _, a := range net.Initial {
		marks[a.Place] = "●"
		if a.Weight > 1 {
			marks[a.Place] = fmt.Sprint(a.Weight)
		}
	}
	for _, place := range net.Starts {
		marks[place] = "○"
	}
	for _, marking := range net.Finals {
		for _, a := range marking {
			final[a.Place] = true
		}
	}
	for i, p := range net.Places {
		shape := "circle"
		if final[i] {
			shape = "doublecircle"
		}
		fmt.Fprintf(w, "  p%d [shape=%s, width=0.3, fixedsize=true, label=%s, tooltip=%s];\n", i, shape, quote(marks[i]), quote(p.Name))
	}
}

func transitionStyle(t *nets.Transition) string {
	var roles []string
	if len(t.Upstream) > 0 {
		roles = append(roles, "OR-join")
	}
	if t.AnyOut {
		roles = append(roles, "OR-split")
	}
	style := "label=" + quote(t.OwnLabel())
	if t.Label == "" {
		style += ", style=filled, fillcolor=black, width=0.12, height=0.4, tooltip=" + quote(cmp.Or(t.Name, "silent"))
	}
	if roles != nil {
		style += ", xlabel=" + quote(strings.Join(roles, ", "))
	}
	return style
}

func weight(a nets.Arc) string {
	if a.Weight == 1 {
		return ""
	}
	return fmt.Sprintf(" [label=%d]", a.Weight)
}

// quote escapes a text. Graphviz would act on backslashes and HTML entities in
// it, and a terminal would act on control characters.
func quote(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		switch {
		case r == '"', r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r == '&':
			b.WriteString("&amp;")
		case r == '\n':
			b.WriteString(`\n`)
		case unicode.IsControl(r):
			b.WriteByte(' ')
		default:
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}
