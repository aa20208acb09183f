package runtime_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

var roles = []string{"clerk", "manager", "auditor"}

// A diagramMaker draws nested blocks as the nodes and flows of a BPMN diagram
// or an EPC. Their nets have what plain ones lack: OR-joins, resets and roles.
type diagramMaker struct {
	*rand.Rand
	label func() string
	bpmn  bool
	text  strings.Builder
	nodes int
	// lanes has the references to the nodes of each role.
	lanes map[string]string
}

// node adds an element, with its BPMN and its EPML name.
func (d *diagramMaker) node(bpmn, epml, name string) int {
	d.nodes++
	if d.bpmn {
		fmt.Fprintf(&d.text, `<%s id="n%d" name=%q/>`, bpmn, d.nodes, name)
		d.lanes[roles[d.IntN(len(roles))]] += fmt.Sprintf("<flowNodeRef>n%d</flowNodeRef>", d.nodes)
	} else {
		fmt.Fprintf(&d.text, `<%s id="%d"><name>%s</name></%[1]s>`, epml, d.nodes, name)
	}
	return d.nodes
}

func (d *diagramMaker) flow(from, to int) {
	d.nodes++
	if d.bpmn {
		fmt.Fprintf(&d.text, `<sequenceFlow id="n%d" sourceRef="n%d" targetRef="n%d"/>`, d.nodes, from, to)
	} else {
		fmt.Fprintf(&d.text, `<arc id="%d"><flow source="%d" target="%d"/></arc>`, d.nodes, from, to)
	}
}

// block draws so many tasks after a node, and returns the last node.
func (d *diagramMaker) block(from, size int) int {
	if size <= 1 {
		task := d.node("task", "function", d.label())
		d.flow(from, task)
		return task
	}
	first, choice := 1+d.IntN(size-1), d.IntN(7)
	if choice > 3 {
		return d.block(d.block(from, first), size-first)
	}
	bpmn, epml := []string{"exclusive", "exclusive", "parallel", "inclusive"}[choice]+"Gateway", []string{"xor", "xor", "and", "or"}[choice]
	opening, closing := d.node(bpmn, epml, ""), d.node(bpmn, epml, "")
	d.flow(from, opening)
	d.flow(d.block(opening, first), closing)
	if loop := choice == 0; loop {
		d.flow(d.block(closing, size-first), opening)
	} else {
		d.flow(d.block(opening, size-first), closing)
	}
	return closing
}

func (c *collection) randomDiagram(t testing.TB, random *rand.Rand, bpmn bool) *nets.Net {
	d := &diagramMaker{Rand: random, label: func() string { return c.label(random) }, bpmn: bpmn, lanes: map[string]string{}}
	last := d.node("startEvent", "event", d.label())
	if bpmn && d.IntN(3) == 0 {
		// A branch that can end the whole process at any moment.
		fork := d.node("parallelGateway", "", "")
		d.flow(last, fork)
		task := d.block(fork, 1)
		d.nodes++
		fmt.Fprintf(&d.text, `<endEvent id="n%d"><terminateEventDefinition/></endEvent>`, d.nodes)
		d.flow(task, d.nodes)
		last = fork
	}
	last = d.block(last, 1+d.IntN(6))
	d.flow(last, d.node("endEvent", "event", d.label()))

	name, file := "a.epml", `<epml><directory><epc epcId="1" name="a">`+d.text.String()+`</epc></directory></epml>`
	if bpmn {
		var lanes string
		for _, role := range roles {
			lanes += fmt.Sprintf(`<lane id=%q name=%[1]q>%s</lane>`, role, d.lanes[role])
		}
		name, file = "a.bpmn", `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p"><laneSet>`+
			lanes+`</laneSet>`+d.text.String()+`</process></definitions>`
	}
	models, err := modelfile.Read(name, []byte(file), modelfile.Options{})
	if err != nil || models[0].Net == nil {
		t.Fatalf("%s\n%+v, %v", file, models, err)
	}
	return models[0].Net
}
