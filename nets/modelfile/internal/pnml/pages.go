package pnml

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// gather flattens a net or a page into the reader's lists.
func (r *reader) gather(page *xmltree.Element, subprocess string) *reading.Refusal {
	drawn := 0
	for _, e := range page.Children {
		var refusal *reading.Refusal
		switch e.Name {
		case "place":
			drawn, refusal = 1, r.declare(e, placeNode, &r.places)
		case "transition":
			drawn, refusal = 1, r.declare(e, transitionNode, &r.transitions)
		case "referencePlace", "referenceTransition":
			drawn, refusal = 1, r.declare(e, referenceNode, &r.references)
		case "arc", "inputArc", "outputArc", "inhibitorArc":
			r.arcElements = append(r.arcElements, scoped{e, subprocess})
		case "finalmarkings":
			r.finalMarkings = append(r.finalMarkings, e)
		case "page", "net":
			// An inner page is read after this page's own nodes, since a subprocess repeats some of them.
		default:
			refusal = r.readNetLabel(e)
		}
		if refusal != nil {
			return refusal
		}
	}
	r.pagesDrawn += drawn
	for _, e := range page.Children {
		inner := subprocess
		if e.Name == "net" {
			inner = page.Attr("id")
			r.inSubprocess = true
		} else if e.Name != "page" {
			continue
		}
		if refusal := r.gather(e, inner); refusal != nil {
			return refusal
		}
	}
	return nil
}

func (r *reader) declare(e *xmltree.Element, kind nodeKind, list *[]*xmltree.Element) *reading.Refusal {
	id := e.Attr("id")
	if id == "" {
		return broken(e, "has no id")
	}
	if r.inSubprocess && kind == placeNode && r.ids[id].kind == placeNode {
		return nil // the subprocess's copy of its input or output place
	}
	before := len(r.ids)
	if r.ids[id] = (node{kind, int32(len(*list))}); len(r.ids) == before {
		return broken(e, "has the id of an earlier node")
	}
	if len(r.ids) > reading.MaxNodes {
		return reading.Refuse(nets.Unsupported, "the net has more than the limit of %d nodes", reading.MaxNodes)
	}
	*list = append(*list, e)
	return nil
}

// resolveReferences points the id of each reference node at the real node.
func (r *reader) resolveReferences() *reading.Refusal {
	var chain []*xmltree.Element
	for _, e := range r.references {
		chain = chain[:0]
		target := r.ids[e.Attr("id")]
		for target.kind == referenceNode {
			if len(chain) == len(r.references) {
				return broken(e, "leads into a cycle of references")
			}
			link := r.references[target.index]
			chain, target = append(chain, link), r.ids[link.Attr("ref")]
		}
		for _, link := range slices.Backward(chain) {
			if target.kind == 0 {
				return broken(link, "refers to %q, which is not a node of this net", link.Attr("ref"))
			}
			if (link.Name == "referencePlace") != (target.kind == placeNode) {
				return broken(link, "refers to a node of the other kind")
			}
			r.ids[link.Attr("id")] = target
		}
	}
	return nil
}
