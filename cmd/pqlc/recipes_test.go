package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// recipe returns the code block under a heading of docs/ci.md.
func recipe(t *testing.T, heading string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join(root, "docs", "ci.md"))
	block := regexp.MustCompile("(?s)\n## " + heading + "\n.*?```\\w+\n(.*?)```").FindSubmatch(page)
	if err != nil || block == nil {
		t.Fatalf("the manual has no recipe %q: %v", heading, err)
	}
	return string(block[1])
}

// A repository holds models, rules and the manual's review script. Its first commit passes every check.
type repository struct {
	*testing.T
	dir string
	env []string
}

func newRepository(t *testing.T) *repository {
	needProgram(t, "git")
	needProgram(t, "sh")
	r := &repository{T: t, dir: t.TempDir(), env: []string{
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_AUTHOR_NAME=A", "GIT_AUTHOR_EMAIL=a@example.com", "GIT_COMMITTER_NAME=A", "GIT_COMMITTER_EMAIL=a@example.com",
	}}
	r.write("models/order.bpmn", paymentModel(t, "paid.bpmn"))
	r.write("rules.pql", payFirst)
	r.write("waivers.csv", "")
	r.write("review.sh", recipe(t, "Review a pull request"))
	r.passes("git init && git add . && git commit -m base")
	return r
}

func paymentModel(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(payment, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func (r *repository) write(name, text string) {
	path := filepath.Join(r.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		r.Fatal(err)
	}
	writeFile(r.T, path, text)
}

func (r *repository) run(script string) (string, error) {
	cmd := exec.Command("sh", "-e", "-c", script)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), r.env...)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (r *repository) passes(script string) string {
	r.Helper()
	out, err := r.run(script)
	if err != nil {
		r.Fatalf("%s: %v\n%s", script, err, out)
	}
	return out
}

func (r *repository) fails(script, want string) {
	r.Helper()
	if out, err := r.run(script); err == nil || !strings.Contains(out, want) {
		r.Errorf("%s gives the error %v, and should fail with %q:\n%s", script, err, want, out)
	}
}

func (r *repository) reports(name, want string) {
	r.Helper()
	if data, err := os.ReadFile(filepath.Join(r.dir, "reports", name)); !strings.Contains(string(data), want) {
		r.Errorf("the report %s lacks %q: %v", name, want, err)
	}
}

// addMergeMarkers hides them from every check but the recipes' own: they are in a comment of a waived model.
func (r *repository) addMergeMarkers() {
	r.write("models/order.bpmn", paymentModel(r.T, "paid.bpmn")+"<!--\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n-->\n")
	r.write("waivers.csv", "rule,location,reason\n*,/,all are known\n")
}

func TestReviewRecipe(t *testing.T) {
	t.Parallel()
	r := newRepository(t)
	const review = "sh review.sh HEAD"
	r.write("models/hiring.bpmn", paymentModel(t, "hiring.bpmn"))
	r.passes(review)
	r.reports("diff.html", "hiring.bpmn")
	r.fails("sh review.sh no-such-commit", "no-such-commit")

	r.write("models/order.bpmn", paymentModel(t, "skipped.bpmn"))
	r.fails(review, "violated: /order.bpmn")
	r.reports("diff.html", "<svg")
	r.reports("audit.html", "<svg")
	r.reports("audit.sarif", `"uri":"models/order.bpmn"},"region":{"startLine":6}`)

	r.write("models/order.bpmn", paymentModel(t, "paid.bpmn"))
	r.write("models/stuck.bpmn", paymentModel(t, "drafts/stuck.bpmn"))
	r.write("waivers.csv", "rule,location,reason\n*,/stuck.bpmn,a draft\n")
	r.fails(review, "deadlock")
	r.reports("check.html", "<svg")
	r.reports("check.xml", `file="models/stuck.bpmn" line="6"`)

	r.write("models/stuck.bpmn", `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
		<callActivity id="c" name="Bill" calledElement="billing"/></process></definitions>`)
	r.fails(review, "billing")
	r.reports("calls.sarif", `"uri":"models/stuck.bpmn"},"region":{"startLine":2}`)
}

// The installing step clones this repository, and then only plans the build, which would take a minute.
func TestCIServerRecipes(t *testing.T) {
	t.Parallel()
	needProgram(t, "go")
	source, _ := filepath.Abs(root)
	if _, err := os.Stat(filepath.Join(source, ".git")); err != nil {
		t.Skip("the source is not in a git repository")
	}
	var github struct {
		Jobs struct {
			Review struct{ Steps []struct{ Run string } }
		}
	}
	var gitlab struct{ Review struct{ Script []string } }
	for heading, parsed := range map[string]any{"GitHub Actions": &github, "GitLab": &gitlab} {
		if err := yaml.Unmarshal([]byte(recipe(t, heading)), parsed); err != nil {
			t.Fatalf("%s: %v", heading, err)
		}
	}
	jobs := map[string][]string{"GitLab": gitlab.Review.Script}
	for _, step := range github.Jobs.Review.Steps {
		if step.Run != "" {
			jobs["GitHub"] = append(jobs["GitHub"], step.Run)
		}
	}
	for server, steps := range jobs {
		t.Run(server, func(t *testing.T) {
			r := newRepository(t)
			r.env = append(r.env, "PQLC_URL="+source, "GOFLAGS=-n", "GOBIN="+t.TempDir(), "RUNNER_TEMP="+t.TempDir(), "TMPDIR="+t.TempDir(), "CI_MERGE_REQUEST_DIFF_BASE_SHA=HEAD^")
			install, review := steps[0], steps[1]
			if plan := r.passes(install); !strings.Contains(plan, "github.com/pqlc/pqlc/cmd/pqlc") {
				t.Errorf("%s does not build the command", install)
			}
			r.passes("git commit --allow-empty -m change && " + review)
			r.addMergeMarkers()
			r.fails("git commit -am merged && "+review, "<<<<<<< HEAD")
		})
	}
}

func TestPreCommitRecipe(t *testing.T) {
	t.Parallel()
	r := newRepository(t)
	r.write(".git/hooks/pre-commit", recipe(t, "Before each commit"))
	r.write("models/skipped.bpmn", paymentModel(t, "skipped.bpmn"))
	r.passes("git add .")
	r.write("waivers.csv", "rule,location,reason\nPay first,/skipped.bpmn,known\n")
	r.fails("git commit -m 'the waiver is not staged'", "violated: /skipped.bpmn")
	r.passes("git commit -am waived")
	r.addMergeMarkers()
	r.fails("git commit -am merged", "<<<<<<< HEAD")
	r.fails("PATH=/nowhere .git/hooks/pre-commit", "pqlc is not installed")
}
