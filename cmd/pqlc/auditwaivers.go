package main

import (
	"context"
	"errors"
	"io/fs"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
)

func readWaivers(c *console.Console, path string) (*audit.WaiverFile, error) {
	name, data, err := readFile(c, path, audit.MaxWaiverFile)
	if err != nil {
		return nil, err
	}
	file, err := audit.ReadWaivers(name, data)
	if err != nil {
		return nil, err
	}
	for _, warning := range file.Warnings {
		c.Warnf("%s", warning)
	}
	return file, nil
}

// checkWaiversToExtend finds a fault in the file of --write-waivers before the audit has taken its time.
func (cmd *auditCmd) checkWaiversToExtend(c *console.Console) error {
	switch {
	case cmd.WriteWaivers == "":
		return nil
	case cmd.WriteWaivers == standardStream || cmd.writesTo(cmd.WriteWaivers):
		return errors.New("--write-waivers needs a file of its own")
	}
	guard := outfile.Guard{Inputs: cmd.Rules}
	if err := guard.Check(cmd.WriteWaivers); err != nil {
		return err
	}
	if cmd.Waivers != "" && outfile.Same(cmd.Waivers, cmd.WriteWaivers) {
		return nil // it is read anyway
	}
	if _, err := readWaivers(c, cmd.WriteWaivers); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (cmd *auditCmd) extendWaivers(ctx context.Context, c *console.Console, report *audit.Report) error {
	added, err := audit.AddWaivers(ctx, cmd.WriteWaivers, report)
	if err == nil {
		c.Notef("added %s to %s", display.Count(added, "waiver"), cmd.WriteWaivers)
	}
	return err
}
