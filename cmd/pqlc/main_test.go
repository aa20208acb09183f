package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
)

var update = flag.Bool("update", false, "rewrite the expected output in scripts and in the manual")

// root is the top folder of the repository.
var root, _ = filepath.Abs("../..")

var orders = filepath.Join(root, "testdata", "orders")

// payment has a model that pays before it ships, one that may not, one that does neither, and a deadlock.
const payment = "testdata/payment"

// TestMain puts the test binary on the PATH as pqlc.
func TestMain(m *testing.M) {
	if _, set := os.LookupEnv("GORACE"); !set {
		os.Setenv("GORACE", "atexit_sleep_ms=0") // or under -race each pqlc waits a second to exit
	}
	testscript.Main(m, map[string]func(){"pqlc": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/scripts",
		UpdateScripts:       *update,
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ESC", "\x1b")
			return errors.Join(
				os.CopyFS(filepath.Join(env.WorkDir, "orders"), os.DirFS(orders)),
				os.CopyFS(filepath.Join(env.WorkDir, "payment"), os.DirFS(payment)),
			)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "damage": damage},
	})
}

// exits is "exits STATUS ARGUMENT...": it runs pqlc and checks its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err, status := ts.Exec("pqlc", args[1:]...), 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// damage is "damage PATTERN": it flips a byte in the middle of the first file that matches.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	files, err := filepath.Glob(ts.MkAbs(args[0]))
	if err != nil || len(files) == 0 {
		ts.Fatalf("no file matches %s", args[0])
	}
	data := []byte(ts.ReadFile(files[0]))
	data[len(data)/2] ^= 0xFF
	ts.Check(os.Remove(files[0]))
	ts.Check(os.WriteFile(files[0], data, 0o666))
}

// pqlc runs a command line in this process, and returns its standard output.
func pqlc(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	return pqlcExits(t, exitDone, stdin, args...)
}

// pqlcExits is pqlc for a command line that should end with another status.
func pqlcExits(t *testing.T, want int, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := run(args, console.New(strings.NewReader(stdin), &stdout, &stderr)); status != want {
		t.Fatalf("pqlc %q exits with %d:\n%s", args, status, &stderr)
	}
	return stdout.String()
}

// indexOf returns the folder of a new index of the models at a path.
func indexOf(t *testing.T, models string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "index")
	pqlc(t, "", "index", models, "-i", dir)
	return dir
}

// needProgram skips a test where a program is not installed.
func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("%s is not installed", name)
	}
}
