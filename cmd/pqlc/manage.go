package main

import (
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

type rmCmd struct {
	Locations []string `arg:"" name:"location" help:"Folders, files or models in the index."`
	indexFlag
}

func (*rmCmd) Help() string {
	return `Example:

    pqlc rm /sales/drafts`
}

func (cmd *rmCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	removed, err := index.Remove(ctx, cmd.dir(), cmd.Locations...)
	if err == nil {
		c.Notef("removed %s", display.Count(removed, "model"))
	}
	return err
}

type mvCmd struct {
	From string `arg:"" help:"A folder, file or model in the index."`
	To   string `arg:"" help:"Its new path; or a folder to put it in, if that exists or ends in a slash."`
	indexFlag
}

func (*mvCmd) Help() string {
	return `A moved model stays tied to its file, and "pqlc index" refreshes it where it now is.

Example:

    pqlc mv /sales/drafts /archive/`
}

func (cmd *mvCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	moved, err := index.Move(ctx, cmd.dir(), cmd.From, cmd.To)
	if err == nil {
		c.Notef("moved %s", display.Count(moved, "model"))
	}
	return err
}

type mergeCmd struct {
	Others []string `arg:"" name:"dir" help:"The folders of the other indexes."`
	indexFlag
	Into    string `placeholder:"/FOLDER" help:"The folder of the index that the models go into (default /)."`
	Verbose bool   `short:"v" help:"List every left-out model and warning."`
}

func (*mergeCmd) Help() string {
	return `Example:

    pqlc merge emea.pqlc --into /emea`
}

func (cmd *mergeCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	bar := c.NewBar()
	report, err := index.Merge(ctx, cmd.dir(), cmd.Others, index.Options{Into: cmd.Into, Progress: bar.Update})
	bar.Clear()
	if err == nil {
		summary{console: c, verbose: cmd.Verbose}.indexed(&report)
	}
	return err
}

type compactCmd struct{ indexFlag }

func (*compactCmd) Help() string {
	return `Small segments merge by themselves; this merges the large ones too.

Example:

    pqlc compact -i models.pqlc`
}

func (cmd *compactCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	if err := index.Compact(ctx, cmd.dir()); err != nil {
		return err
	}
	source := sourceFlags{indexFlag: cmd.indexFlag}
	return source.read(c, func(ix *index.Index) error {
		c.Notef("compacted: %s in %s", display.Count(ix.Len(), "model"), display.Count(len(ix.Segments()), "segment"))
		return nil
	})
}

type verifyCmd struct{ indexFlag }

func (*verifyCmd) Help() string {
	return `Names each damaged file, and then exits with 2.

Example:

    pqlc verify -i models.pqlc`
}

func (cmd *verifyCmd) Run(c *console.Console) error {
	stats, err := index.Verify(cmd.dir())
	if err == nil {
		c.Printf("intact: %s in %s", display.Count(stats.Models, "model"), display.Count(stats.Segments, "segment"))
	}
	return err
}

type resetCmd struct{ indexFlag }

func (*resetCmd) Help() string {
	return `Works on a damaged index too, and touches no file but the index's own.

Example:

    pqlc reset -i models.pqlc`
}

func (cmd *resetCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	err := index.Reset(ctx, cmd.dir())
	if err == nil {
		c.Notef("emptied %s", cmd.dir())
	}
	return err
}
