package index_test

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

func netOf(t *testing.T, content string) *nets.Net {
	models, err := modelfile.Read("model.xml", []byte(content), modelfile.Options{})
	must(t, err)
	return models[0].Net
}

func TestEqualNetsAreAnalysedOnce(t *testing.T) {
	renamed := strings.NewReplacer("n0", "other", "><", ">\n<").Replace
	sound, unsound, lanes := pnml("a b|c"), pnml("a ! b"), bpmn("p", "clerk.a clerk.b")
	inhibited := netOf(t, sound)
	inhibited.Transitions[2].Inhibitors = []int32{inhibited.Transitions[2].In[0].Place} // which the fingerprint does not see
	for name, c := range map[string]struct {
		first, second *nets.Net
		want          int
	}{
		"a copy":                  {netOf(t, sound), netOf(t, sound), 1},
		"other ids and lines":     {netOf(t, sound), netOf(t, renamed(sound)), 1},
		"BPMN with other ids":     {netOf(t, lanes), netOf(t, renamed(lanes)), 1},
		"an unsound copy":         {netOf(t, unsound), netOf(t, unsound), 1},
		"unsound, with other ids": {netOf(t, unsound), netOf(t, renamed(unsound)), 2},
		"another spelling":        {netOf(t, sound), netOf(t, pnml("A b|c")), 2},
		"another role":            {netOf(t, lanes), netOf(t, bpmn("p", "clerk.a boss.b")), 2},
		"an inhibitor":            {netOf(t, sound), inhibited, 2},
	} {
		reasons, analysed := index.CountAnalyses(t.Context(), c.first, c.second)
		expect(t, name+": analyses", analysed, c.want)
		expect(t, name+": reason", reasons[1], nets.Analyze(t.Context(), c.second, nets.Budget{}).Reason)
	}
}
