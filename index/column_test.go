package index_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// checkColumns compares the columns of an index with what its models say one by one.
func checkColumns(t *testing.T, ix *index.Index) {
	t.Helper()
	for _, s := range ix.Segments() {
		for _, name := range append(ix.AttributeNames(), "absent") {
			column, err := s.Attribute(t.Context(), strings.ToLower(name))
			must(t, err)
			for model, code := range column.Codes() {
				value, _ := s.Model(model).Attribute(name)
				number, found := column.Find(nets.Normalize(value))
				expect(t, name+" is found", found, value != "")
				expect(t, name+" has its code", code == 0 && !found || int(code) == number+1, true)
			}
		}
		offsets, labels := s.Slots()
		for p := index.Role; p <= index.Writes; p++ {
			got, column := make([][]string, len(labels)), s.Property(p)
			for number := range column.Len() {
				posting := column.Posting(number)
				for slot := range posting.All() {
					got[slot] = append(got[slot], column.Value(number))
				}
			}
			for model := range s.Len() {
				for slot := offsets[model]; slot < offsets[model+1]; slot++ {
					var want []string
					for _, value := range s.Model(model).Properties(s.Label(labels[slot]))[p] {
						want = append(want, nets.Normalize(value))
					}
					slices.Sort(want)
					expect(t, fmt.Sprint(p, " of slot ", slot), fmt.Sprint(got[slot]), fmt.Sprint(slices.Compact(want)))
				}
			}
		}
	}
}

func TestACancelledColumnIsNotKept(t *testing.T) {
	const count = 3000
	models := map[string][]string{}
	for i := range count {
		models[fmt.Sprint("/", i)] = []string{"pay"}
	}
	ix, values := indexOfLabels(t, models), 0
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, s := range ix.Segments() {
		if column, err := s.Attribute(cancelled, "Path"); err == nil || column != nil && s.Len() == count {
			t.Errorf("the column was built to its end: %v", err)
		}
		column, err := s.Attribute(t.Context(), "Path")
		must(t, err)
		values += column.Len()
	}
	expect(t, "the number of values", values, count)
}

func TestColumns(t *testing.T) {
	content := files{"attributes.csv": "File,Team,Größe\n", "odd.bpmn": bpmn("odd", "Head_Clerk.pay HEAD_CLERK.Pay boss.pay ship")}
	for i := range 40 {
		name := fmt.Sprint(i, ".bpmn")
		content[name] = bpmn("p", fmt.Sprintf("clerk.pay role%d.task%d", i%20, i))
		content["attributes.csv"] += fmt.Sprintf("%s,%s,%d\n", name, []string{"Sales", "SALES", "", "Audit"}[i%4], i)
	}
	p := newProject(t, content)
	to := index.Target{Folder: store.Disk(p.dir), Limits: tinyLimits, Dir: p.dir}
	to.Limits.SegmentModels = 100
	_, err := to.Update(defaults, p.models)
	must(t, err)
	ix := p.open()
	checkColumns(t, ix)
	must(t, ix.RequireProperties())
	m, _ := ix.Model("/odd.bpmn")
	expect(t, "properties", fmt.Sprint(m.Properties("pay"), m.Properties("ship"), m.Properties("task1")),
		"map[Role:[Head Clerk HEAD CLERK boss] Kind:[activity] Type:[userTask]] map[Kind:[activity] Type:[userTask]] map[]")

	for _, want := range []string{"[{head clerk Head Clerk 1} {clerk clerk 0.7071067811865475}]", "[{clerk clerk 0.7071067811865475}]"} {
		roles, err := p.open().Values(index.Role)
		must(t, err)
		matches, err := roles.Similar(index.Words, "head clerks", 0.7)
		must(t, err)
		expect(t, "similar roles", fmt.Sprint(matches), want)
		_, _ = to.Remove("/odd.bpmn") // which stays in the segment, as deleted
	}
}

func TestDeletedModelsAreNeitherInterruptibleNorLeftOut(t *testing.T) {
	timer := `<boundaryEvent id="b" attachedToRef="n0"><timerEventDefinition/></boundaryEvent><endEvent id="late"/>` +
		`<sequenceFlow id="bf" sourceRef="b" targetRef="late"/></process>`
	content := files{"timed.bpmn": strings.Replace(bpmn("p", "pay ship"), "</process>", timer, 1), "unsound.pnml": pnml("pay !")}
	for i := range 20 {
		content[fmt.Sprint(i, ".pnml")] = pnml("pay")
	}
	p := newProject(t, content)
	p.update(defaults, "22 stored")
	for _, want := range []string{"true false [/unsound.pnml] 0", "false false [] 2"} {
		ix := p.open()
		counts, _ := ix.LeftOut(false, "/")
		expect(t, "left out", counts[nets.Unsound]+counts[nets.Sound], len(ix.LeftOutWith([]string{"pay"}, false)))
		deleted := ix.Segments()[0].Len() - ix.Len()
		got := fmt.Sprint(ix.Interruptible("pay"), ix.Interruptible("ship"), " ", pathsOf(ix.LeftOutWith([]string{"pay"}, false)), " ", deleted)
		expect(t, "interruptible, left out and deleted", got, want)
		_, _ = index.Target{Folder: store.Disk(p.dir), Limits: tinyLimits}.Remove("/timed.bpmn", "/unsound.pnml")
	}
}
