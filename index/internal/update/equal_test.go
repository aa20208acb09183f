package update

import (
	"context"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index/internal/indextest"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

func netOf(t *testing.T, content string) *nets.Net {
	models, err := modelfile.Read("model.xml", []byte(content), modelfile.Options{})
	indextest.Must(t, err)
	return models[0].Net
}

// countAnalyses runs nets through one cache, and returns their reasons and how many were really analysed.
func countAnalyses(ctx context.Context, all ...*nets.Net) (reasons []string, analysed int) {
	var cache analysisCache
	for _, net := range all {
		analysis := cache.analyse(ctx, net, func() nets.Analysis { analysed++; return nets.Analyze(ctx, net, nets.Budget{}) })
		reasons = append(reasons, analysis.Reason)
	}
	return reasons, analysed
}

func TestEqualNetsAreAnalysedOnce(t *testing.T) {
	renamed := strings.NewReplacer("n0", "other", "><", ">\n<").Replace
	sound, unsound, lanes := indextest.PNML("a b|c"), indextest.PNML("a ! b"), indextest.BPMN("p", "clerk.a clerk.b")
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
		"another spelling":        {netOf(t, sound), netOf(t, indextest.PNML("A b|c")), 2},
		"another role":            {netOf(t, lanes), netOf(t, indextest.BPMN("p", "clerk.a boss.b")), 2},
		"an inhibitor":            {netOf(t, sound), inhibited, 2},
	} {
		reasons, analysed := countAnalyses(t.Context(), c.first, c.second)
		if want := nets.Analyze(t.Context(), c.second, nets.Budget{}).Reason; analysed != c.want || reasons[1] != want {
			t.Errorf("%s: %d analyses and the reason %q, want %d and %q", name, analysed, reasons[1], c.want, want)
		}
	}
}
