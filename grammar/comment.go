package grammar

import "strings"

// A comment is one of [File.Comments], as the formatter places it.
type comment struct {
	text string
	// anchor is the offset that the comment comes before.
	anchor int32
	// trailing comments follow code on their line.
	trailing bool
	// endsParagraph is set if a blank line follows.
	endsParagraph bool
}

// anchorComments moves each comment inside a node without operands, such as
// between "~" and its label, to the front of that node, which is never broken.
func (f *File) anchorComments() []comment {
	comments := make([]comment, len(f.Comments))
	for i, span := range f.Comments {
		before, after := f.Text[lineStart(f.Text, int(span.Start)):span.Start], f.Text[span.End:]
		gap := after[:len(after)-len(strings.TrimLeftFunc(after, isBlank))]
		comments[i] = comment{
			text:          strings.TrimSpace(f.Text[span.Start:span.End]),
			anchor:        span.Start,
			trailing:      strings.TrimFunc(before, isBlank) != "",
			endsParagraph: strings.Count(gap, "\n") > 1,
		}
	}
	rest := comments
	var visit func(nodes []*Node)
	visit = func(nodes []*Node) {
		for _, n := range nodes {
			visit(n.Args)
			for ; len(n.Args) == 0 && len(rest) > 0 && rest[0].anchor < n.Span.End; rest = rest[1:] {
				rest[0].anchor = min(rest[0].anchor, n.Span.Start)
			}
		}
	}
	visit(f.Queries)
	return comments
}

// lastAnchor is the last offset at which a comment breaks the node's line. One
// just before the final words of an assignment or a test moves behind them.
func lastAnchor(n *Node) int32 {
	if len(n.Args) > 0 && !n.Kind.isBracketed() {
		return lastAnchor(n.Args[len(n.Args)-1])
	}
	return n.Span.End - 1
}
