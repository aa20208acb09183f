package index_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/testdata/draws"
)

var historyLabels = []string{
	"pay", "pay_bill", "Pay_Bill", "pay_bills", "pay_bill_by_card", "pay_bill_in_cash", "send_bill", "send_goods", "check_order", "check_orders",
}

var historyQueries = []string{
	`SELECT * FROM *`,
	`SELECT * FROM * WHERE NOT CanOccur("pay bill")`,
	`SELECT * FROM * WHERE AlwaysOccurs(~"pay bill")`,
	`SELECT * FROM * WHERE TotalCausal("check order"[0.6], "pay bill"[0.5])`,
	`SELECT * FROM * WHERE Cooccur(~"send bill", "pay"[0.55]) OR Conflict("send goods", "pay")`,
	`SELECT * FROM * WHERE {~"check order"} EQUALS {"check order"}`,
	`SELECT * FROM * WHERE ExistConcurrent(GetTasks(), {"pay bills"[0.8]}, ANY)`,
	`SELECT * FROM * WHERE Executes(<*, ~"pay bill">)`,
	`SELECT * FROM "/d1" WHERE CanOccur("pay"[0.5])`,
}

// A version is a model file and its Team attribute.
type version struct{ content, team string }

// A history changes an index at random, and keeps the plain truth beside it.
type history struct {
	project
	random *rand.Rand
	to     index.Target
	// onDisk holds the files by name, and at the path in the index of those that it has.
	onDisk map[string]version
	at     map[string]string
	// stored is what the index must hold, by path.
	stored map[string]version
	serial int
	log    []string
}

func TestAnyHistoryAnswersAsAFreshIndex(t *testing.T) {
	var programs []*ir.Program
	for _, query := range historyQueries {
		program, err := compiler.Compile(query, compiler.Options{})
		must(t, err)
		programs = append(programs, program)
	}
	var mostSegments, mostDeleted int
	for seed := range uint64(3) {
		h := &history{
			project: newProject(t, nil), random: rand.New(rand.NewPCG(seed, 7)),
			onDisk: map[string]version{}, at: map[string]string{}, stored: map[string]version{},
		}
		h.to = index.Target{Folder: new(store.Memory), Limits: tinyLimits, Dir: h.models}
		h.to.Limits.SegmentModels = []int{10, 1000, 1000}[seed%3]
		h.to.Limits.TableBytes = []int64{1 << 20, 1 << 20, 30_000}[seed%3]
		h.add(40)
		for range draws.Count(40) {
			h.step()
			ix, err := h.to.Open()
			must(t, err)
			if got, want := answers(t, ix, programs), answers(t, h.fresh(), programs); got != want {
				t.Fatalf("seed %d, after %q:\n got %s\nwant %s", seed, h.log, got, want)
			}
			stats, err := ix.Stats()
			must(t, err)
			mostSegments, mostDeleted = max(mostSegments, stats.Segments), max(mostDeleted, stats.Deleted)
			expectNoLeftovers(t, h.to.Folder)
		}
	}
	if mostSegments < 3 || mostDeleted < 2 {
		t.Fatalf("the histories are too tame: at most %d segments and %d deletions", mostSegments, mostDeleted)
	}
}

func answers(t *testing.T, ix *index.Index, programs []*ir.Program) string {
	var out strings.Builder
	out.WriteString(dump(t, ix))
	for i, program := range programs {
		for j, engine := range []index.Similarity{index.Words, index.TFIDF, index.Levenshtein} {
			fmt.Fprintf(&out, "\n%s, %v:", historyQueries[i], engine)
			plan, err := runtime.Bind(program, ix, runtime.Options{Similarity: engine, Unsound: (i+j)%2 == 0})
			if err != nil {
				expectError(t, err, "/d1") // the folder may have been emptied
				continue
			}
			answer, err := plan.Run(t.Context())
			must(t, err)
			for m := range answer.Models() {
				out.WriteString(" " + m.Path())
			}
			tasks, err := plan.Tasks()
			must(t, err)
			for _, task := range tasks {
				for _, match := range task.Labels {
					fmt.Fprintf(&out, " %s %.6f", match.Spelling, match.Score)
				}
			}
		}
	}
	return out.String()
}

// fresh indexes the truth in one go.
func (h *history) fresh() *index.Index {
	root, err := os.MkdirTemp("", "fresh")
	must(h, err)
	defer os.RemoveAll(root)
	ix, _, err := index.Load(h.Context(), []string{withAttributes(h.stored).Write(h, root)}, defaults)
	must(h, err)
	return ix
}

func withAttributes(versions map[string]version) files {
	content := files{}
	for name, v := range versions {
		table := path.Join(path.Dir(name), "attributes.csv")
		if content[table] == "" {
			content[table] = "File,Team\n"
		}
		content[name] = v.content
		content[table] += path.Base(name) + "," + v.team + "\n"
	}
	return content
}

func pick[T any](h *history, from ...T) T { return from[h.random.IntN(len(from))] }

func (h *history) newName() string {
	h.serial++
	return fmt.Sprintf("/d%d/m%d.pnml", h.random.IntN(4), h.serial)
}

func (h *history) newVersion() version {
	process := func() (steps string) {
		for range 1 + h.random.IntN(3) {
			label := pick(h, historyLabels...)
			rare := fmt.Sprint(label, "_", h.random.IntN(50)) // lives and dies with few models
			steps += " " + pick(h, label, rare, label+"|"+pick(h, historyLabels...), label+"&"+rare)
		}
		return steps
	}
	content := pick(h, pnml(process()), pnml(process()), pnml(process()+" ! pay"), pnml("one:"+process(), "two:"+process()), "<pnml")
	return version{content, pick(h, "", "Sales", "Audit")}
}

func (h *history) step() {
	name := pick(h, slices.Sorted(maps.Keys(h.onDisk))...)
	at := pick(h, slices.Sorted(maps.Keys(h.stored))...)
	action := pick(h, "add", "change", "change", "attribute", "delete", "remove", "move", "move folder", "merge", "compact")
	h.log = append(h.log, action+" "+name+" "+at)
	switch action {
	case "add":
		h.add(pick(h, 1, 1, 9))
	case "change":
		h.onDisk[name] = h.newVersion()
		h.update()
	case "attribute":
		h.onDisk[name] = version{h.onDisk[name].content, fmt.Sprint("Team ", len(h.log))}
		h.update()
	case "delete":
		must(h, os.Remove(h.file(name)))
		h.relocate(h.at[name], "")
		delete(h.onDisk, name)
		h.update()
	case "remove":
		_, err := h.to.Remove(at)
		must(h, err)
		h.relocate(at, "")
	case "move":
		h.move(at, h.newName())
	case "move folder":
		h.move(path.Dir(at), fmt.Sprint("/moved", len(h.log)))
	case "merge":
		h.merge(map[string]version{h.newName(): h.newVersion()})
	case "compact":
		must(h, h.to.Compact())
	}
}

func (h *history) add(n int) {
	for range n {
		h.onDisk[h.newName()] = h.newVersion()
	}
	h.update()
}

func (h *history) update() {
	for name, content := range withAttributes(h.onDisk) {
		if old, _ := os.ReadFile(h.file(name)); string(old) != content {
			h.write(files{name: content})
		}
	}
	_, err := h.to.Update(pruning, h.models)
	must(h, err)
	for name, v := range h.onDisk {
		if h.at[name] == "" {
			h.at[name] = name
		}
		h.stored[h.at[name]] = v
	}
}

func (h *history) move(from, to string) {
	_, err := h.to.Move(from, to)
	must(h, err)
	for _, at := range slices.Collect(maps.Keys(h.stored)) {
		if at == from || path.Dir(at) == from {
			h.relocate(at, to+at[len(from):])
		}
	}
}

// relocate gives a file's models another path, or none.
func (h *history) relocate(from, to string) {
	if to != "" {
		h.stored[to] = h.stored[from]
	}
	delete(h.stored, from)
	for name, at := range h.at {
		if at == from {
			h.at[name] = to
		}
	}
}

func (h *history) merge(versions map[string]version) {
	other := newProject(h.T, withAttributes(versions))
	_, err := index.Update(h.Context(), other.dir, []string{other.models}, defaults)
	must(h, err)
	_, err = h.to.Merge(defaults, other.dir)
	must(h, err)
	maps.Copy(h.stored, versions)
}
