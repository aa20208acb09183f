package main

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/testdata/draws"
)

// sharedFile returns a path in the folder of public models beside the repository, or skips the test.
func sharedFile(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join(root, "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("../shared/%s is absent", name)
	}
	return path
}

func readShared(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(sharedFile(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestConformance(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob(filepath.Join(sharedFile(t, "cases"), "*.*.*"))
	if err != nil {
		t.Fatal(err)
	}
	// The script indexes a collection anew for each file, which takes long for the thousand synthetic nets.
	if !draws.Long {
		files = slices.DeleteFunc(files, func(file string) bool { return strings.HasPrefix(filepath.Base(file), "synthetic.") })
	}
	for _, name := range []string{"reports.checks.engine.tsv", "reports.checks.references.tsv", "reports.checks.wording.tsv"} {
		files = append(files, sharedFile(t, "cases/added/"+name))
	}
	runSharedScript(t, "conform", files...)
}

// The script answers the suggestions for diagrams by many authors, and scores the audits before and after.
func TestReviewOfHandDrawnDiagrams(t *testing.T) {
	t.Parallel()
	draws.SkipUnlessLong(t)
	runSharedScript(t, "review")
}

func runSharedScript(t *testing.T, name string, files ...string) {
	script := sharedFile(t, name)
	needProgram(t, "python3")
	binary, err := exec.LookPath("pqlc")
	if err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command("python3", append([]string{script, binary}, files...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

// paperResults reads the paper's result table: for each query, the attributes of each model's path.
func paperResults(t *testing.T) (results []map[string]map[string]string) {
	_, table, _ := strings.Cut(readShared(t, "paper.tex"), `\textbf{Query result}`)
	table, _, _ = strings.Cut(table, `\end{tabular}`)
	item := regexp.MustCompile(`\$s_\{?(\d+)\}?\$|\((\w+), ([^()]+)\)`)
	for _, row := range strings.Split(table, `\textit{Q`)[1:] {
		result, path := map[string]map[string]string{}, ""
		for _, match := range item.FindAllStringSubmatch(row, -1) {
			if match[1] == "" {
				result[path][match[2]] = match[3]
				continue
			}
			path = "/Ten-Models-BPMN/" + match[1] + ".pnml"
			result[path] = map[string]string{}
		}
		results = append(results, result)
	}
	return results
}

func TestPaperQueriesPrintItsResultTable(t *testing.T) {
	results, dir := paperResults(t), indexOf(t, sharedFile(t, "models/paper"))
	cases := slices.Collect(strings.Lines(readShared(t, "cases/paper.core.jsonl")))
	if len(cases) != 10 || len(results) != 10 {
		t.Fatalf("%d queries and %d results, want ten of each", len(cases), len(results))
	}
	for i, line := range cases {
		var c struct{ Query string }
		var rows []map[string]string
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(pqlc(t, "", "query", "-i", dir, "--format", "json", c.Query)), &rows); err != nil {
			t.Fatal(err)
		}
		paths := slices.Sorted(maps.Keys(results[i]))
		if got := strings.Fields(pqlc(t, "", "query", "-i", dir, "--format", "paths", c.Query)); !slices.Equal(got, paths) {
			t.Fatalf("Q%d finds %v, want %v", i+1, got, paths)
		}
		for j, row := range rows {
			for _, ours := range []string{"Path", "Name", "Location", "Format", "Sound"} {
				delete(row, ours) // SELECT * has these beyond the paper's
			}
			if want := results[i][paths[j]]; !maps.Equal(row, want) {
				t.Errorf("Q%d prints %v for %s, want %v", i+1, row, paths[j], want)
			}
		}
	}
}
