package modelfile

import (
	"fmt"
	"io"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/dot"
	"github.com/pqlc/pqlc/nets/modelfile/internal/pnml"
)

// WritePNML writes a net so that [Read] gives back the same behaviour. If that
// is not possible, it writes nothing and the error names the obstacle.
func WritePNML(w io.Writer, net *nets.Net, name string) error {
	if err := net.Validate(); err != nil {
		return err
	}
	return pnml.Write(w, net, name, nil)
}

// WritePNMLAt is [WritePNML] with a layout: the centre of each place, and then
// of each transition.
func WritePNMLAt(w io.Writer, net *nets.Net, name string, centres []nets.Point) error {
	if err := net.Validate(); err != nil {
		return err
	}
	if nodes := len(net.Places) + len(net.Transitions); len(centres) != nodes {
		return fmt.Errorf("the layout has %d positions for %d places and transitions", len(centres), nodes)
	}
	return pnml.Write(w, net, name, centres)
}

// WriteDOT writes a drawing of a net for Graphviz.
func WriteDOT(w io.Writer, net *nets.Net, name string) error {
	if err := net.Validate(); err != nil {
		return err
	}
	return dot.Write(w, net, name)
}
