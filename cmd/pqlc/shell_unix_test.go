//go:build unix

package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const prompt = "\npql> "

func startShell(t *testing.T, args ...string) *terminal {
	term := startTerminal(t, "pqlc", append([]string{"shell"}, args...)...)
	term.expect(prompt)
	return term
}

// enter types a line, and waits for the texts and then the next prompt.
func (term *terminal) enter(keys string, texts ...string) {
	term.t.Helper()
	term.send(keys + "\r")
	term.expect(append(texts, prompt)...)
}

func TestShellCompletesAndKeepsVariables(t *testing.T) {
	t.Parallel()
	term := startShell(t, "--models", orders)
	term.enter("shipping = {\"ship g\t};")
	term.send("sel\t \"Own\t FROM \"/sa\twh\t\r")
	term.expect("...> ")
	term.enter("WHERE canocc\tshipp\t, ANY);", "Key Accounts", "(1 model)", "time: ")
	term.enter(".wh\t/sales/webs\t", "/sales/webshop.bpmn does not match.")
	term.send("SELECT * FROM * WHERE CanOccur(\"receive p\t\t")
	term.expect(`"Receive payment by card"`)
	term.enter(ctrlU + ".form\tco\t")
	term.enter("SELECT * FROM *;", "\n13\r")
	term.send(ctrlD)
	term.expectExit(exitDone)
}

func TestShellHistoryOutlastsTheSession(t *testing.T) {
	t.Parallel()
	args := []string{"--models", orders, "--history", filepath.Join(t.TempDir(), "history")}
	term := startShell(t, args...)
	term.send("SELECT \"ID\" -- a comment\r")
	term.expect("...> ")
	term.enter(`FROM "/returns";`, "customer-return")
	term.send(ctrlD)
	term.expectExit(exitDone)

	startShell(t, args...).enter(arrowUp, "customer-return")
}

func TestShellFollowsTheIndex(t *testing.T) {
	t.Parallel()
	dir := indexOf(t, orders)
	term := startShell(t, "-i", dir)
	pqlc(t, "", "rm", "-i", dir, "/finance")
	term.enter(`SELECT "ID" FROM *;`, "the index has changed", "(10 models)")
}

func TestCtrlCCancelsTheQueryNotTheShell(t *testing.T) {
	t.Parallel()
	term := startShell(t, "-i", indexOfMany(t, 2000), "--format", "csv")

	// The answer is 1 MB, and the query can go no faster than the test reads it.
	// Only some of the tries catch the shell waiting for room in the terminal.
	for range 20 {
		term.send("SELECT *" + strings.Repeat(",*", 20) + " FROM *;\r")
		term.expect("/0000")
		term.send(ctrlC)
		if seen := term.expect("interrupted", prompt); strings.Contains(seen, "/1999") {
			t.Fatal("the query ran to its end")
		}
	}
	term.enter("SELECT COUNT(*) FROM *;", "count\r\n2000")

	term.send("SELECT nonsense\r")
	term.expect("...> ")
	term.send("x")
	term.expect("x")
	term.send(ctrlC)
	term.expect(prompt)
	term.enter("SELECT COUNT(*) FROM *;", "count\r\n2000")
	term.send(".quit\r")
	term.expectExit(exitDone)
}
