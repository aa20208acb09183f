package pnml

import (
	"errors"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// maxTokens limits a marking of one place and the weight of an arc, so that
// sums of them stay within 32 bits.
const maxTokens = 1_000_000

// tokens reads a marking or an inscription of an element.
func (r *reader) tokens(e, label *xmltree.Element, ifEmpty int32) (int32, *reading.Refusal) {
	structure := label.Child("structure")
	if structure == nil {
		return r.count(e, label.Name, textOf(label), ifEmpty)
	}
	n, ok := countDots(onlyChild(structure))
	if !ok {
		return 0, unsupported(e, "has a high-level <%s> that is not a number of plain tokens", label.Name)
	}
	return int32(n), nil
}

// count reads a number of tokens: "2", or "Default,2" as PIPE writes it.
func (r *reader) count(e *xmltree.Element, what, text string, ifEmpty int32) (int32, *reading.Refusal) {
	switch text {
	case "":
		return ifEmpty, nil
	case "1", "[]": // the second is Renew's plain token
		return 1, nil
	}
	if strings.Contains(text, ",") {
		return r.countColoured(e, what, text)
	}
	n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(text), ".0"), 10, 32)
	switch {
	case n < 0:
		return 0, broken(e, "has the negative %s %.40s", what, text)
	case n > maxTokens || errors.Is(err, strconv.ErrRange):
		return 0, unsupported(e, "has %s %.40s, above the limit of %d", what, text, maxTokens)
	case err != nil:
		return 0, unsupported(e, "has %s %.40q, which is not a number of plain tokens", what, text)
	}
	return int32(n), nil
}

// countColoured accepts PIPE's list of colours and counts, while the whole net
// uses one colour.
func (r *reader) countColoured(e *xmltree.Element, what, text string) (total int32, refusal *reading.Refusal) {
	fields := strings.Split(text, ",")
	if _, err := strconv.Atoi(fields[0]); err == nil || len(fields)%2 != 0 {
		return 0, unsupported(e, "has %s %.40q, which is not a number of plain tokens", what, text)
	}
	for ; len(fields) > 0; fields = fields[2:] {
		n, refusal := r.count(e, what, fields[1], 0)
		if refusal != nil {
			return 0, refusal
		}
		if n == 0 {
			continue
		}
		colour := strings.TrimSpace(fields[0])
		if total > 0 || r.colour != "" && r.colour != colour {
			return 0, unsupported(e, "has coloured tokens in its %s: %.40q beside %.40q", what, colour, r.colour)
		}
		r.colour, total = colour, n
	}
	return total, nil
}

func onlyChild(e *xmltree.Element) *xmltree.Element {
	if e == nil || len(e.Children) != 1 {
		return nil
	}
	return e.Children[0]
}

// countDots evaluates a high-level term that is a constant number of plain
// tokens, which is how the standard writes a place/transition net as a high-level one.
func countDots(term *xmltree.Element) (n int64, ok bool) {
	if term == nil {
		return 0, false
	}
	switch term.Name {
	case "dotconstant":
		return 1, true
	case "add":
		for _, subterm := range term.Children {
			part, ok := countDots(onlyChild(subterm))
			if !ok {
				return 0, false
			}
			n += part
		}
		return n, n <= maxTokens
	case "numberof":
		if len(term.Children) != 2 {
			return 0, false
		}
		factor, err := strconv.ParseUint(term.Children[0].Child("numberconstant").Attr("value"), 10, 31)
		n, ok = countDots(onlyChild(term.Children[1]))
		n *= int64(factor)
		return n, ok && err == nil && n <= maxTokens
	}
	return 0, false
}

// readDeclarations remembers the names given to the sort of plain tokens.
func (r *reader) readDeclarations(declaration *xmltree.Element) {
	for sort := range declaration.Child("structure").Child("declarations").All("namedsort") {
		if sort.Child("dot") != nil {
			if r.dotSorts == nil {
				r.dotSorts = map[string]bool{}
			}
			r.dotSorts[sort.Attr("id")] = true
		}
	}
}

// checkSort accepts the type of a place that holds plain tokens.
func (r *reader) checkSort(place, label *xmltree.Element) *reading.Refusal {
	if structure := label.Child("structure"); structure != nil {
		if structure.Child("dot") != nil || r.dotSorts[structure.Child("usersort").Attr("declaration")] {
			return nil
		}
		return unsupported(place, "has a high-level <type>: its tokens carry data")
	}
	switch text := textOf(label); strings.ToLower(text) {
	case "", "dot", "channel", "normal", "internal":
		return nil
	default:
		return unsupported(place, "has <type> %.40q", text)
	}
}

func checkCondition(transition, label *xmltree.Element) *reading.Refusal {
	holds := textOf(label) == "" || xmltree.IsTrue(textOf(label))
	if structure := label.Child("structure"); structure != nil {
		holds = xmltree.IsTrue(structure.Child("booleanconstant").Attr("value"))
	}
	if !holds {
		return unsupported(transition, "has a high-level <condition>")
	}
	return nil
}

// checkCapacity refuses a place that has a capacity. Tools have several ways to write "unlimited".
func checkCapacity(place *xmltree.Element, text string) *reading.Refusal {
	switch strings.ToLower(text) {
	case "", "0", "-1", "inf", "infinite", "infinity", "unbounded", "2147483647":
		return nil
	}
	return unsupported(place, "has <capacity> %.40s", text)
}
