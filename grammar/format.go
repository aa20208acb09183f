package grammar

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

const (
	// lineWidth is the most characters on a formatted line, where it can be broken.
	lineWidth = 100
	// maxIndent keeps the output of a deep query in step with its length.
	maxIndent = 30
)

// Format returns the file in the standard layout, with its comments. A
// construct stays on one line if it fits and holds no comment. Formatting the
// result again changes nothing.
func (f *File) Format() string {
	w := formatter{comments: f.anchorComments(), fresh: true}
	for i, query := range f.Queries {
		if i > 0 {
			w.trailingComment(query.Span.Start)
			w.blankLine()
		}
		for _, statement := range query.Args {
			w.breakBefore(statement.Span.Start)
			w.node(statement)
		}
		w.write(";")
	}
	w.breakBefore(int32(len(f.Text)))
	if len(w.out) == 0 {
		return ""
	}
	return string(bytes.TrimRight(w.out, "\n")) + "\n"
}

type formatter struct {
	out []byte
	// comments are those still to be written.
	comments []comment
	indent   int
	column   int
	// fresh is set while the current line is empty.
	fresh   bool
	scratch []byte
}

func (w *formatter) node(n *Node) {
	if w.commentBy(n.Span.Start) {
		w.breakBefore(n.Span.Start)
	}
	if w.oneLine(n) {
		return
	}
	syntax := kinds[n.Kind]
	w.write(string(n.appendHead(nil)))
	switch n.Kind {
	case Select, Rule, Insert:
		w.chain(n.Args, "")
	case Attributes, Locations, Into, GroupBy, OrderBy:
		w.list(n.Args)
	case Where, Require, Assign:
		w.hanging(n.Args[0])
	case Set, Trace, Call, Group, Subquery:
		w.bracketed(n)
	default:
		w.chain(n.Args, strings.TrimLeft(syntax.between, " "))
	}
	w.write(syntax.close)
}

// oneLine writes the whole node if it can, leaving room for a "," or ";".
func (w *formatter) oneLine(n *Node) bool {
	if len(n.Args) > 0 && (w.commentBy(lastAnchor(n)) || !w.fits(n, 1)) {
		return false
	}
	w.write(n.String())
	return true
}

// fits reports whether the line has room for the node and spare characters.
func (w *formatter) fits(n *Node, spare int) bool {
	column := w.column
	if w.fresh {
		column = w.margin()
	}
	w.scratch = n.appendText(w.scratch[:0], utf8.UTFMax*lineWidth)
	return column+utf8.RuneCount(w.scratch)+spare <= lineWidth
}

// hanging writes what follows WHERE, REQUIRE or "=", indenting its further operands.
func (w *formatter) hanging(n *Node) {
	if kinds[n.Kind].level == 0 || n.Kind == Not {
		w.node(n)
		return
	}
	w.indent++
	w.node(n)
	w.indent--
}

// list writes the items of a clause such as SELECT or FROM.
func (w *formatter) list(items []*Node) {
	if len(items) > 1 {
		w.indent++
		defer func() { w.indent-- }()
	}
	w.fill(items)
}

// chain starts a line with the operator before each operand but the first.
func (w *formatter) chain(operands []*Node, operator string) {
	for i, operand := range operands {
		if i > 0 {
			w.breakBefore(operand.Span.Start)
			w.write(operator)
		}
		// The lines of an operand that binds tighter go further in.
		if operator != "" && kinds[operand.Kind].level != 0 && len(operand.Args) > 1 {
			w.hanging(operand)
		} else {
			w.node(operand)
		}
	}
}

// bracketed puts the operands on lines of their own between the brackets.
func (w *formatter) bracketed(n *Node) {
	w.indent++
	if n.Kind == Set || n.Kind == Trace {
		w.breakBefore(n.Args[0].Span.Start)
		w.fill(n.Args)
	} else {
		for i, arg := range n.Args {
			if i > 0 && n.Kind == Call {
				w.write(",")
			}
			w.breakBefore(arg.Span.Start)
			w.node(arg)
		}
	}
	w.breakBefore(n.Span.End - 1)
	w.indent--
}

// fill writes a list with as many items on a line as fit.
func (w *formatter) fill(items []*Node) {
	for i, item := range items {
		if i > 0 {
			w.write(",")
			if w.commentBy(item.Span.Start) || !w.fits(item, len(" ,")) {
				w.breakBefore(item.Span.Start)
			} else {
				w.write(" ")
			}
		}
		w.node(item)
	}
}

func (w *formatter) margin() int { return 2 * min(w.indent, maxIndent) }

func (w *formatter) write(text string) {
	if text == "" {
		return
	}
	if w.fresh {
		w.out = append(w.out, strings.Repeat(" ", w.margin())...)
		w.column, w.fresh = w.margin(), false
	}
	w.out = append(w.out, text...)
	w.column += utf8.RuneCountInString(text)
}

func (w *formatter) endLine() {
	if !w.fresh {
		w.out, w.fresh = append(bytes.TrimRight(w.out, " "), '\n'), true
	}
}

func (w *formatter) blankLine() {
	w.endLine()
	w.out = append(w.out, '\n')
}

// commentBy reports whether a comment is due at or before offset.
func (w *formatter) commentBy(offset int32) bool {
	return len(w.comments) > 0 && w.comments[0].anchor <= offset
}

// trailingComment ends the line with the comment that ended it in the source.
func (w *formatter) trailingComment(offset int32) {
	if w.commentBy(offset) && w.comments[0].trailing && !w.fresh {
		w.out = bytes.TrimRight(w.out, " ")
		w.write(" " + w.comments[0].text)
		w.comments = w.comments[1:]
		w.endLine()
	}
}

// breakBefore starts a new line for what is at offset, after its comments.
func (w *formatter) breakBefore(offset int32) {
	w.trailingComment(offset)
	w.endLine()
	for ; w.commentBy(offset); w.comments = w.comments[1:] {
		w.write(w.comments[0].text)
		w.endLine()
		if w.comments[0].endsParagraph && w.indent == 0 {
			w.blankLine()
		}
	}
}
