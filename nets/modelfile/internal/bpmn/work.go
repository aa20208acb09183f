package bpmn

import (
	"cmp"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// readWork returns who performs a node and on what, or nil if the file does not say.
func (p *process) readWork(n *node) *nets.Work {
	n.lane = p.laneOf(n)
	if n.isGateway() {
		return nil
	}
	roles := p.performers(n.element)
	if len(roles) == 0 {
		roles = appendName(roles, cmp.Or(n.lane, p.pool))
	}
	reads, writes := p.data(n.element)
	if len(roles)+len(reads)+len(writes) == 0 {
		return nil
	}
	return &nets.Work{Roles: distinct(roles), Pool: p.pool, Reads: distinct(reads), Writes: distinct(writes)}
}

// performers returns the resource roles of an activity, and those whom an engine assigns it to.
func (p *process) performers(e *xmltree.Element) []string {
	var roles []string
	for _, role := range e.Children {
		switch role.Name {
		case "resourceRole", "performer", "humanPerformer", "potentialOwner":
		default:
			continue
		}
		var declared []string
		for _, resource := range p.resolve(p.file, role.Child("resourceRef").Content()) {
			declared = appendName(declared, nameOf(resource.Element))
		}
		if assignment := role.Child("resourceAssignmentExpression"); assignment != nil {
			declared = append(declared, literals(cmp.Or(assignment.Child("formalExpression"), assignment.Child("expression")).Content())...)
		}
		if len(declared) == 0 {
			declared = []string{nameOf(role)}
		}
		roles = appendName(roles, declared...)
	}
	for _, holder := range [...]*xmltree.Element{e, extension(e, "assignmentDefinition")} {
		for _, attribute := range [...]string{"assignee", "candidateUsers", "candidateGroups"} {
			roles = appendName(roles, literals(engineAttr(holder, attribute))...)
		}
	}
	return roles
}

// literals returns the items of a list such as "user(kim), sales, ${boss}" that are no expressions.
func literals(list string) []string {
	if list == "" || strings.HasPrefix(list, "=") {
		return nil
	}
	var names []string
	depth := 0
	separates := func(r rune) bool {
		switch r {
		case '{':
			depth++
		case '}':
			depth--
		}
		return r == ',' && depth <= 0
	}
	for item := range strings.FieldsFuncSeq(list, separates) {
		item = strings.TrimSpace(item)
		for _, wrapper := range [...]string{"user(", "group("} {
			if inner, ok := strings.CutPrefix(item, wrapper); ok {
				item = strings.TrimSpace(strings.TrimSuffix(inner, ")"))
			}
		}
		if !isExpression(item) {
			names = appendName(names, item)
		}
	}
	return names
}

// data returns the names of the data objects and stores that a node reads and writes.
func (p *process) data(e *xmltree.Element) (reads, writes []string) {
	for _, association := range e.Children {
		switch association.Name {
		case "dataInputAssociation":
			for ref := range association.All("sourceRef") {
				reads = appendName(reads, p.dataName(ref.Text))
			}
		case "dataOutputAssociation":
			writes = appendName(writes, p.dataName(association.Child("targetRef").Content()))
		}
	}
	// Diagrams that began in BPMN 1 use plain associations.
	id := localID(e.Attr("id"))
	for _, association := range p.file.associations[id] {
		from, to, direction := association.Attr("sourceRef"), association.Attr("targetRef"), association.Attr("associationDirection")
		both, outgoing := strings.EqualFold(direction, "both"), localID(from) == id
		if !both && !strings.EqualFold(direction, "one") {
			continue
		}
		if outgoing {
			from = to
		}
		if both || outgoing {
			writes = appendName(writes, p.dataName(from))
		}
		if both || !outgoing {
			reads = appendName(reads, p.dataName(from))
		}
	}
	return reads, writes
}

// dataName returns the name of a data object or store, or "" for anything else.
func (p *process) dataName(reference string) string {
	id := localID(reference)
	e := cmp.Or(p.file.elements[id], p.file.roots[id])
	if e == nil {
		return ""
	}
	switch e.Name {
	case "dataObject", "dataStore", "dataInput", "dataOutput", "dataObjectReference":
		return cmp.Or(nameOf(e), nameOf(p.file.elements[localID(e.Attr("dataObjectRef"))]))
	case "dataStoreReference":
		if nameOf(e) != "" {
			return nameOf(e)
		}
		if stores := p.resolve(p.file, e.Attr("dataStoreRef")); len(stores) > 0 {
			return nameOf(stores[0].Element)
		}
	}
	return ""
}

// appendName adds the names that are not empty.
func appendName(list []string, names ...string) []string {
	for _, name := range names {
		if name != "" {
			list = append(list, name)
		}
	}
	return list
}
