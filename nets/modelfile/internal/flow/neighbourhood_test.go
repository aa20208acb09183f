package flow

import (
	"strings"
	"testing"
)

func TestUnnamedNodeIsTitledByItsNeighbours(t *testing.T) {
	// Each pair of letters is a flow. Capitals are names, and the node to describe is x.
	for flows, want := range map[string]string{
		"Ax xB xC":          `gateway (after "A")`,
		"Ax Bx xC":          `gateway (before "C")`,
		"Ax Bx Cx":          `gateway (after "A" and "B")`,
		"xA":                `gateway (before "A")`,
		"Ay yx xz":          `gateway (2 steps after "A")`,
		"xy yx":             "",
		"Au uv vw wx xy yx": "",
	} {
		along := func(from int) func([]byte, byte) []byte {
			return func(nodes []byte, of byte) []byte {
				for _, flow := range strings.Fields(flows) {
					if flow[from] == of {
						nodes = append(nodes, flow[1-from])
					}
				}
				return nodes
			}
		}
		name := func(n byte) string { return strings.Trim(string(n), "uvwxyz") }
		if got, found := (Neighbourhood[byte]{Before: along(1), After: along(0), Name: name}).Title("gateway", 'x'); got != want || found != (want != "") {
			t.Errorf("%s gives %q, want %q", flows, got, want)
		}
	}
}
