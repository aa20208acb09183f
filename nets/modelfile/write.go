package modelfile

import (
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
	return pnml.Write(w, net, name)
}

// WriteDOT writes a drawing of a net for Graphviz.
func WriteDOT(w io.Writer, net *nets.Net, name string) error {
	if err := net.Validate(); err != nil {
		return err
	}
	return dot.Write(w, net, name)
}
