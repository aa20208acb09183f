package modelfile

import (
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// detach moves a model's strings out of the file's bytes, into one allocation.
func (m *Model) detach() {
	size := 0
	m.eachString(func(s *string) { size += len(*s) })
	var all strings.Builder
	all.Grow(size)
	m.eachString(func(s *string) {
		if *s == "" {
			*s = "" // even an empty string can point into the file, and pin it
			return
		}
		start := all.Len()
		all.WriteString(*s)
		*s = all.String()[start:]
	})
}

func (m *Model) eachString(visit func(*string)) {
	visit(&m.Part)
	visit(&m.Name)
	visit(&m.Reason)
	for i := range m.Notes {
		visit(&m.Notes[i])
	}
	for i := range m.Labels {
		visit(&m.Labels[i])
	}
	if m.Net == nil {
		return
	}
	for _, s := range m.Net.Simplifications {
		for i := range s.Keys {
			visit(&s.Keys[i])
		}
	}
	for i := range m.Net.Places {
		visit(&m.Net.Places[i].Name)
	}
	for i := range m.Net.Transitions {
		visit(&m.Net.Transitions[i].Label)
		visit(&m.Net.Transitions[i].Name)
		if routing := m.Net.Transitions[i].Routing; routing != nil {
			for j := range routing.Sets {
				visit(&routing.Sets[j])
			}
		}
	}
	if d := m.Net.Diagram; d != nil {
		eachNodeString(d.Nodes, visit)
		eachNodeString(d.Surroundings, visit)
		for _, edges := range [...][]nets.Edge{d.Edges, d.Links} {
			for i := range edges {
				visit(&edges[i].Name)
				visit(&edges[i].Condition)
			}
		}
	}
}

func eachNodeString(nodes []nets.Node, visit func(*string)) {
	for i := range nodes {
		n := &nodes[i]
		visit(&n.ID)
		visit(&n.Name)
		visit(&n.Type)
		visit(&n.File)
		if n.Work == nil {
			continue
		}
		visit(&n.Work.Pool)
		for _, list := range [...][]string{n.Work.Roles, n.Work.Reads, n.Work.Writes, n.Work.Calls, n.Work.Implementation} {
			for j := range list {
				visit(&list[j])
			}
		}
		for _, triggers := range [...][]nets.Trigger{n.Work.Throws, n.Work.Catches} {
			for j := range triggers {
				visit(&triggers[j].Name)
			}
		}
	}
}
