package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell"
	"github.com/pqlc/pqlc/index"
)

type shellCmd struct {
	History string `placeholder:"FILE" env:"PQLC_HISTORY" help:"Where to keep what was typed (default ~/.pqlc_history)."`
	formatFlag
	askFlags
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
	open := func() (*index.Index, error) { return cmd.open(context.Background(), c) }
	printer := answer.Printer{Console: c, Options: options, Format: cmd.format()}
	failures, err := shell.Run(printer, open, cmd.historyFile())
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
