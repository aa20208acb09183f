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
	if err == nil && file.Warning != "" {
		c.Warnf("%s", file.Warning)
	}
	return file, err
}

// waiversToExtend returns the present contents of the file of --write-waivers, or nil without that flag.
func (cmd *auditCmd) waiversToExtend(c *console.Console) (*audit.WaiverFile, error) {
	switch {
	case cmd.WriteWaivers == "":
		return nil, nil
	case cmd.WriteWaivers == standardStream || cmd.writesTo(cmd.WriteWaivers):
		return nil, errors.New("--write-waivers needs a file of its own")
	}
	guard := outfile.Guard{Inputs: cmd.Rules}
	if err := guard.Check(cmd.WriteWaivers); err != nil {
		return nil, err
	}
	file, err := readWaivers(c, cmd.WriteWaivers)
	if errors.Is(err, fs.ErrNotExist) {
		return audit.ReadWaivers(cmd.WriteWaivers, nil)
	}
	return file, err
}

func (cmd *auditCmd) extendWaivers(ctx context.Context, c *console.Console, report *audit.Report) error {
	added, err := audit.AddWaivers(ctx, cmd.WriteWaivers, report)
	if err == nil {
		c.Notef("added %s to %s", display.Count(added, "waiver"), cmd.WriteWaivers)
	}
	return err
}
