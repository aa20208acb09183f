// Package indextest makes small model files for the tests of the index.
package indextest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// PNML returns a file with a net for each process. A process is an optional
// "name:" and then steps, separated by spaces. A step is a label, a choice
// "a|b", or concurrent tasks "a&b"; an underscore stands for a space. The step
// "!" may double the token, which makes the net unsound but leaves it a run.
func PNML(processes ...string) string {
	var out strings.Builder
	out.WriteString("<pnml>\n")
	for i, process := range processes {
		name, steps, named := strings.Cut(process, ":")
		if !named {
			name, steps = "", process
		}
		fmt.Fprintf(&out, `<net id="net%d"><name><text>%s</text></name><page id="page%[1]d">`, i, name)
		w := netWriter{out: &out, prefix: fmt.Sprintf("n%d-", i)}
		at := w.place()
		for step := range strings.FieldsSeq(steps) {
			at = w.step(at, step)
		}
		out.WriteString("</page></net>\n")
	}
	return out.String() + "</pnml>\n"
}

type netWriter struct {
	out    *strings.Builder
	prefix string
	nodes  int
}

func (w *netWriter) id() string {
	w.nodes++
	return fmt.Sprint(w.prefix, w.nodes)
}

func (w *netWriter) place() string {
	id := w.id()
	fmt.Fprintf(w.out, `<place id="%s"/>`, id)
	return id
}

func (w *netWriter) transition(label string, in, out []string) {
	id := w.id()
	fmt.Fprintf(w.out, `<transition id="%s"><name><text>%s</text></name></transition>`, id, strings.ReplaceAll(label, "_", " "))
	for _, place := range in {
		fmt.Fprintf(w.out, `<arc id="%s" source="%s" target="%s"/>`, w.id(), place, id)
	}
	for _, place := range out {
		fmt.Fprintf(w.out, `<arc id="%s" source="%s" target="%s"/>`, w.id(), id, place)
	}
}

// step writes a step after a place, and returns the place after it.
func (w *netWriter) step(from, step string) string {
	to := w.place()
	switch {
	case step == "!":
		twin := w.place()
		w.transition("", []string{from}, []string{to})
		w.transition("", []string{from}, []string{to, twin})
		w.transition("", []string{twin}, []string{to})
	case strings.Contains(step, "&"):
		var before, after []string
		for i, label := range strings.Split(step, "&") {
			before, after = append(before, w.place()), append(after, w.place())
			w.transition(label, before[i:], after[i:])
		}
		w.transition("", []string{from}, before)
		w.transition("", after, []string{to})
	default:
		for label := range strings.SplitSeq(step, "|") {
			w.transition(label, []string{from}, []string{to})
		}
	}
	return to
}

// BPMN returns a file with one process, which is a sequence of steps separated by
// spaces. A step is a task, "lane.task" for one in a lane, or ">id" for a call.
func BPMN(id, steps string) string {
	var nodes, lanes strings.Builder
	previous := "start"
	for i, step := range strings.Fields(steps) {
		node := fmt.Sprint("n", i)
		if lane, task, ok := strings.Cut(step, "."); ok {
			fmt.Fprintf(&lanes, `<lane id="l%d" name="%s"><flowNodeRef>%s</flowNodeRef></lane>`, i, strings.ReplaceAll(lane, "_", " "), node)
			step = task
		}
		if callee, ok := strings.CutPrefix(step, ">"); ok {
			fmt.Fprintf(&nodes, `<callActivity id="%s" name="call" calledElement="%s"/>`, node, callee)
		} else {
			fmt.Fprintf(&nodes, `<userTask id="%s" name="%s"/>`, node, step)
		}
		fmt.Fprintf(&nodes, `<sequenceFlow id="f%d" sourceRef="%s" targetRef="%s"/>`, i, previous, node)
		previous = node
	}
	return fmt.Sprintf(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="%s"><laneSet>%s</laneSet>`+
		`<startEvent id="start"/>%s<sequenceFlow id="last" sourceRef="%s" targetRef="end"/><endEvent id="end"/></process></definitions>`,
		id, &lanes, &nodes, previous)
}

// Files are contents by slash-separated name.
type Files map[string]string

// Write puts the files below a folder, and returns that folder.
func (files Files) Write(t testing.TB, folder string) string {
	t.Helper()
	for name, content := range files {
		name = filepath.Join(folder, filepath.FromSlash(name))
		Must(t, os.MkdirAll(filepath.Dir(name), 0o777))
		Must(t, os.WriteFile(name, []byte(content), 0o666))
	}
	return folder
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
