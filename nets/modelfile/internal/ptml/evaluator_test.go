package ptml_test

import (
	"bytes"
	"encoding/xml"
	"math/bits"
	"testing"

	"golang.org/x/net/html/charset"

	"github.com/pqlc/pqlc/nets"
)

// A tree is read and evaluated here without any of the translation's code.
type tree struct {
	operator, label string
	children        []*tree
}

func decodeTree(t *testing.T, data []byte) *tree {
	var file struct {
		Tree struct {
			Root     string `xml:"root,attr"`
			Elements []struct {
				XMLName xml.Name
				ID      string `xml:"id,attr"`
				Name    string `xml:"name,attr"`
				Source  string `xml:"sourceId,attr"`
				Target  string `xml:"targetId,attr"`
			} `xml:",any"`
		} `xml:"processTree"`
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = charset.NewReaderLabel
	if err := decoder.Decode(&file); err != nil {
		t.Fatal(err)
	}
	nodes := map[string]*tree{}
	for _, e := range file.Tree.Elements {
		nodes[e.ID] = &tree{operator: e.XMLName.Local, label: nets.Normalize(e.Name)}
	}
	for _, e := range file.Tree.Elements {
		if e.Source != "" {
			nodes[e.Source].children = append(nodes[e.Source].children, nodes[e.Target])
		}
	}
	return nodes[file.Tree.Root]
}

// A run is all that matters of one for two labels X and Y.
type run uint8

const (
	hasX run = 1 << iota
	hasY
	causal     // an X-event causes a Y-event
	reversed   // a Y-event causes an X-event
	concurrent // an X-event and a Y-event are concurrent
)

// runs has bit r set for each run r.
type runs uint32

const emptyRun runs = 1

func (rs runs) some(holds func(run) bool) bool {
	for ; rs != 0; rs &= rs - 1 {
		if holds(run(bits.TrailingZeros32(uint32(rs)))) {
			return true
		}
	}
	return false
}

// combine joins each run of a with each of b. The pairs across them are xy or yx.
func combine(a, b runs, xy, yx run) (all runs) {
	a.some(func(first run) bool {
		return b.some(func(second run) bool {
			both := first | second
			if first&hasX != 0 && second&hasY != 0 {
				both |= xy
			}
			if first&hasY != 0 && second&hasX != 0 {
				both |= yx
			}
			all |= 1 << both
			return false
		})
	})
	return all
}

func then(a, b runs) runs   { return combine(a, b, causal, reversed) }
func beside(a, b runs) runs { return combine(a, b, concurrent, concurrent) }

func (n *tree) runs(x, y string) runs {
	children := make([]runs, len(n.children))
	for i, child := range n.children {
		children[i] = child.runs(x, y)
	}
	fold := func(all runs, add func(all, next runs) runs) runs {
		for _, next := range children {
			all = add(all, next)
		}
		return all
	}
	switch n.operator {
	case "manualTask":
		var r run
		if n.label == x {
			r |= hasX
		}
		if n.label == y {
			r |= hasY
		}
		return 1 << r
	case "automaticTask":
		return emptyRun
	case "sequence":
		return fold(emptyRun, then)
	case "and":
		return fold(emptyRun, beside)
	case "xor":
		return fold(0, func(all, next runs) runs { return all | next })
	case "or":
		return fold(0, func(all, next runs) runs { return all | next | beside(all, next) })
	case "xorLoop":
		all := children[0]
		for before := runs(0); before != all; {
			before, all = all, all|then(all, then(children[1], children[0]))
		}
		return then(all, append(children, emptyRun)[2])
	}
	panic("unknown operator " + n.operator)
}

func (n *tree) addLabels(labels map[string]bool) {
	if n.operator == "manualTask" {
		labels[n.label] = true
	}
	for _, child := range n.children {
		child.addLabels(labels)
	}
}

// relations gives each stored relation its meaning for the runs of two labels.
func (rs runs) relations() [nets.RelationCount]bool {
	both := func(with, without run) bool {
		return rs.some(func(r run) bool { return r&hasX != 0 && r&hasY != 0 && (with == 0 || r&with != 0) && r&without == 0 })
	}
	only := func(side run) bool { return rs.some(func(r run) bool { return r&(hasX|hasY) == side }) }
	return [...]bool{
		nets.Together: both(0, 0), nets.Exclusive: !both(0, 0),
		nets.Requires: !only(hasX), nets.Inseparable: !only(hasX) && !only(hasY),
		nets.CausalPair: both(causal, 0), nets.ConcurrentPair: both(concurrent, 0),
		nets.NonCausalPair: both(reversed|concurrent, 0), nets.NonConcurrentPair: both(causal|reversed, 0),
		nets.AllCausalRun: both(0, reversed|concurrent), nets.AllConcurrentRun: both(0, causal|reversed),
		nets.NoCausalRun: both(0, causal), nets.NoConcurrentRun: both(0, concurrent),
	}
}
