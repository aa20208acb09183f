package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/bench"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

var (
	seed        = flag.Uint64("seed", 1, "decides the costly requests")
	requestTime = flag.Duration("request-time", 150*time.Millisecond, "the --timeout of each costly request")
)

const (
	// memoryCap leaves room for binding and running, at 256 MiB each, and for the collector's slack.
	memoryCap = 1536 << 20
	// hung is so far beyond any request's time that no load on the machine explains it.
	hung = time.Minute
	// wideTasks is the size of the models /sequence and /parallel.
	wideTasks = 150
)

// costly draws short requests that multiply tasks, labels, models, columns or steps.
type costly struct{ *rand.Rand }

func (g costly) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g costly) repeat(n int, separator string, item func() string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, separator)
}

func (g costly) task() string {
	return fmt.Sprintf(g.oneOf(`"t%d"[0]`, `"t%d"[0.1]`, `LIKE "%%%d%%"`, `"t%d"`), g.IntN(wideTasks))
}

func (g costly) predicate() string {
	return g.oneOf("ExistCausal", "TotalConcurrent", "Conflict", "AlternateResponse", "ChainSuccession", "Choice")
}

func (g costly) set(depth int) string {
	if depth == 0 {
		return g.oneOf("GetTasks()", "{"+g.repeat(20, ",", g.task)+"}")
	}
	return fmt.Sprintf("GetTasks%s(%s, %s, %s)", g.predicate(), g.set(depth-1), g.set(g.IntN(depth)), g.oneOf("ANY", "ALL"))
}

// conditions returns one of each costly shape.
func (g costly) conditions() []string {
	step := func() string { return g.oneOf("*", "* EXCEPT "+g.task(), "?") + ", " + g.task() }
	similar := func() string { return fmt.Sprintf(`"t%d"[0]`, g.IntN(1000)) }
	return []string{
		fmt.Sprintf("%s({%s}, GetTasks(), EACH)", g.predicate(), g.repeat(40, ",", similar)),
		fmt.Sprintf("NOT %s(GetTasks(), GetTasks(), EACH)", g.predicate()),
		fmt.Sprintf("%s(%s, %s, SOME)", g.predicate(), g.set(3), g.set(2)),
		fmt.Sprintf("NOT Executes(<%s, *>)", g.repeat(12, ", ", step)),
		fmt.Sprintf("Exactly(%s, %d)", g.task(), 2+g.IntN(200)),
	}
}

// wideNet has its tasks one after another, or all side by side.
func wideNet(parallel bool) *nets.Net {
	net := &nets.Net{Places: make([]nets.Place, wideTasks+1), Initial: arc(0, 1)}
	split, join := nets.Transition{In: arc(0, 1)}, nets.Transition{Out: arc(2*wideTasks+1, 1)}
	for i := range int32(wideTasks) {
		task := nets.Transition{Label: fmt.Sprint("t", i), In: arc(i, 1), Out: arc(i+1, 1)}
		if parallel {
			task.In, task.Out = arc(2*i+1, 1), arc(2*i+2, 1)
			split.Out, join.In = append(split.Out, task.In...), append(join.In, task.Out...)
		}
		net.Transitions = append(net.Transitions, task)
	}
	if parallel {
		net.Places, net.Transitions = make([]nets.Place, 2*wideTasks+2), append(net.Transitions, split, join)
	}
	return net
}

func costlyIndex(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "index")
	wide := func(yield func(index.Source) bool) {
		_ = yield(index.Source{Path: "/sequence", Net: wideNet(false)}) && yield(index.Source{Path: "/parallel", Net: wideNet(true)})
	}
	_, err := index.Add(t.Context(), dir, wide, index.Options{})
	if err = errors.Join(err, bench.Collection{Models: 5000, Seed: *seed}.AddTo(t.Context(), dir, index.Options{})); err != nil {
		t.Fatal(err)
	}
	return dir
}

var crash = regexp.MustCompile(`(?m)^(fatal error|panic|runtime): |^goroutine \d+`)

// answeredOrRefused runs pqlc under the memory cap, and fails unless it ends in its own way.
func answeredOrRefused(t *testing.T, dir, stdin string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hung)
	defer cancel()
	capped := fmt.Sprintf(`ulimit -d %d && exec pqlc "$@" >/dev/null`, memoryCap>>10)
	cmd := exec.CommandContext(ctx, "sh", append([]string{"-c", capped, "sh"}, args...)...)
	var stderr strings.Builder
	cmd.Env, cmd.Dir = append(cmd.Environ(), "PQLC_INDEX="+dir), filepath.Dir(dir)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	cmd.Run()
	t.Logf("%-8s %5.2f s, %v: %.100q", args[0], cmd.ProcessState.UserTime().Seconds(), cmd.ProcessState, &stderr)
	// A request that does not parse, or a flag that does not, would test nothing.
	isMistake := strings.Contains(stderr.String(), "expected ") || strings.Contains(stderr.String(), "--help")
	if status := cmd.ProcessState.ExitCode(); status < 0 || status > exitFailed || crash.MatchString(stderr.String()) || isMistake {
		t.Errorf("pqlc %.300q on %.1000s: %v\n%.1000s", args, stdin, cmd.ProcessState, &stderr)
	}
}

func TestCostlyRequestsAreAnsweredOrRefused(t *testing.T) {
	t.Parallel()
	needProgram(t, "sh")
	dir, g, timeout := costlyIndex(t), costly{rand.New(rand.NewPCG(*seed, 0))}, "--timeout="+requestTime.String()
	send := func(stdin string, args ...string) { answeredOrRefused(t, dir, stdin, args...) }
	for _, condition := range g.conditions() {
		query, rule := "SELECT * FROM * WHERE "+condition, `RULE "r" FROM * REQUIRE `+condition
		send(query, "fmt")
		send(query, "compile", "-", "--emit", "go")
		send(query, "compile", "-", "-o", "costly.plan")
		send("", "run", "costly.plan", timeout)
		send("{}", "run", "costly.plan", "--batch", "-", timeout)
		send(query, "query", "-f", "-", "--format", g.oneOf("table", "csv", "json", "arrow"), timeout)
		send(query, "query", "--batch", "-", timeout)
		send(query, "explain", "-f", "-", "--analyze", timeout)
		send(query, "why", g.oneOf("/sequence", "/parallel"), "-f", "-", "--draw", "costly.svg", timeout)
		send(query, "shell", timeout)
		send(rule, "audit", "-", "--format", g.oneOf("table", "jsonl", "junit", "sarif", "html"), timeout)
	}
	// Without a time limit, only the limits on memory can stop this one.
	everything := "{" + g.repeat(40, ",", func() string { return fmt.Sprintf(`"t%d"[0]`, g.IntN(1000)) }) + "}"
	send(fmt.Sprintf("SELECT * FROM * WHERE CanCooccur(%s, %[1]s, ALL)", everything), "query", "-f", "-", "--format", "count")

	column := func() string { return fmt.Sprintf(`%s AS "c%d"`, g.set(g.IntN(2)), g.Uint32()) }
	send("SELECT "+g.repeat(30, ", ", column)+" FROM *", "query", "-f", "-", timeout)
	send("SELECT COUNT(*) FROM * GROUP BY "+g.repeat(8, ", ", column), "query", "-f", "-", timeout)
	send("SELECT "+strings.Repeat("*, ", 2000)+"* FROM *", "query", "-f", "-", "--format", "arrow", timeout)
	send(`a = "t1"; `+strings.Repeat("a = a | a; ", 60)+"SELECT * FROM * WHERE CanOccur(a)", "query", "-f", "-", timeout)
	send(`INSERT <`+g.repeat(12, ", ", func() string { return grammar.Quote(fmt.Sprint("t", g.IntN(wideTasks))) })+`> INTO "/parallel"`, "query", "-f", "-", timeout)
	send("", "labels", "--like", "t1", "--threshold", "0", "--properties")
	send("", "show", "/parallel", "--relation", "all")
	send("", "export", "/parallel")
	send("", "diff", "/sequence", "/parallel")
	send("", "similar", "/parallel", "--top", "1000000000")
	send("", "similar", "--duplicates")

	// The commands that read files or change the index, last, since they change it.
	far := "/" + strings.Repeat("t/", 2000) // as deep as a path on Linux can be
	send("", "export", "/parallel", "-o", "parallel.pnml")
	for _, args := range [][]string{
		{"check", "parallel.pnml", "--jobs", "4096"}, {"index", "parallel.pnml", "--into", far}, {"status"}, {"stats"},
		{"ls", "--folders"}, {"ls", far + "x"}, {"mv", "/00000", "/moved" + far}, {"merge", dir, "-i", "copy", "--into", "/copy"},
		{"rm", far + "x"}, {"compact"}, {"verify"}, {"bench", "generate", "1000000000000", "-i", "huge"}, {"reset"},
	} {
		send("", args...)
	}
}
