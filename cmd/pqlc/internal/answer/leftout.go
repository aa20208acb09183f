package answer

import (
	"context"
	"runtime/debug"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// NoteLeftOut counts, by verdict, the models under the FROM of any of the queries
// that they do not range over. Without queries it counts in the whole index.
func (p *Printer) NoteLeftOut(queries ...compiled.Query) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	var locations []string
	for _, query := range queries {
		locations = append(locations, query.Program.Locations()...)
	}
	leftOut, unsoundWithRuns := p.Index.LeftOut(p.Options.Unsound, locations...)
	var parts []string
	for verdict, count := range leftOut {
		if count > 0 {
			parts = append(parts, display.Count(count, nets.Verdict(verdict).String()+" model"))
		}
	}
	hint := `"pqlc ls --left-out" gives the reasons`
	if !p.Options.Unsound && unsoundWithRuns > 0 {
		hint = "add --unsound to include " + display.Count(unsoundWithRuns, "model") + " that can still complete"
	}
	if len(parts) > 0 {
		p.Console.Notef("left out: %s; %s", strings.Join(parts, ", "), hint)
	}
	return nil
}

// namedLeftOut is the most left-out models that are named for one query.
const namedLeftOut = 10

// nameLeftOut names the left-out models that might have been in the answer, as they have one of its labels.
func (p *Printer) nameLeftOut(ctx context.Context, plan *runtime.Plan) error {
	models, err := plan.LeftOutWithLabels(ctx)
	if err != nil || models.Count() == 0 {
		return err
	}
	var paths []string
	for model := range models.Models() {
		if len(paths) == namedLeftOut {
			paths[len(paths)-1] += " and " + display.Number(models.Count()-namedLeftOut) + " more"
			break
		}
		paths = append(paths, model.Path())
	}
	p.Console.Notef("the answer may be incomplete, because these models have a task of the query but were left out: %s", strings.Join(paths, ", "))
	return nil
}

// Tally returns a text such as "9 sound, 1 undecided". It is empty if there are no models.
func Tally(verdicts index.Verdicts) string {
	var parts []string
	for verdict, count := range verdicts {
		if count > 0 {
			parts = append(parts, display.Number(count)+" "+nets.Verdict(verdict).String())
		}
	}
	return strings.Join(parts, ", ")
}
