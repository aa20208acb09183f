package main

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell"
	"github.com/pqlc/pqlc/index"
)

type shellCmd struct {
	History string `placeholder:"FILE" env:"PQLC_HISTORY" help:"Where to keep what was typed (default ~/.pqlc_history)."`
	formatFlag
	askFlags
	setFlag
	repairedFlag
	timeoutFlag
}

func (*shellCmd) Help() string {
	return `End each query with ";". Tab completes keywords, labels, folders and attributes. Type .help for the shell's own commands.

Example:

    pqlc shell --models models`
}

func (cmd *shellCmd) Run(c *console.Console) error {
	options, err := cmd.options()
	if err != nil {
		return err
	}
	values, err := cmd.values()
	if err != nil {
		return err
	}
	history := cmd.historyFile()
	if err := new(outfile.Guard).Check(history); err != nil && cmd.History != "" {
		return err
	}
	cmd.warnIfStale(c)
	open := func() (*index.Index, error) {
		cmd.readGlossary = nil // the file may have changed since the last time
		return cmd.open(context.Background(), c)
	}
	printer := answer.Printer{Console: c, Options: options, Format: cmd.format(), Repaired: string(cmd.Repaired)}
	failures, err := shell.Run(printer, open, shell.Options{History: history, Values: values, Timeout: time.Duration(cmd.Timeout)})
	if err == nil && failures > 0 && !c.IsInteractive() {
		return errFindings
	}
	return err
}

// historyFile is empty for a user without a home folder.
func (cmd *shellCmd) historyFile() string {
	home, err := os.UserHomeDir()
	if cmd.History != "" || err != nil {
		return cmd.History
	}
	return filepath.Join(home, ".pqlc_history")
}
