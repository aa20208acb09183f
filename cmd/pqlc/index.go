package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type indexCmd struct {
	Paths []string `arg:"" name:"path" help:"Model files, and folders of them."`
	indexFlag
	Into  string `placeholder:"/FOLDER" help:"The folder of the index that the models go into (default /)."`
	Prune bool   `help:"Remove the models whose files are gone."`
	Watch bool   `help:"Keep the index current as the files change, until interrupted."`
	Shard shard  `placeholder:"K/N" help:"Take only the Kth of N shares of the files. Merging all N indexes gives the whole."`
	analysisFlags
}

func (*indexCmd) Help() string {
	return `Reads BPMN, Signavio's JSON, EPML, ARIS AML, PNML and PTML, also in archives.
Only new and changed files are analysed. The index remembers its reading options,
such as --end-to-end, and changing one analyses its models again. It remembers the
glossary too, and a change to that analyses only the models whose labels it touches.

Examples:

    pqlc index models
    pqlc index exports/emea --into /emea --prune --watch`
}

func (cmd *indexCmd) Run(c *console.Console) error {
	bar := c.NewBar()
	options, err := cmd.options(c, bar)
	if err != nil {
		return err
	}
	options.Into, options.Prune = cmd.Into, cmd.Prune
	options.Shard, options.Shards = cmd.Shard.number, cmd.Shard.count
	ctx, stop := interruptible()
	defer stop()
	defer raiseHeapFloor()()
	s := summary{console: c, verbose: cmd.Verbose}

	if cmd.Watch {
		defer bar.Clear()
		return index.Watch(ctx, cmd.dir(), cmd.Paths, options, s.watcher(bar))
	}
	report, err := index.Update(ctx, cmd.dir(), cmd.Paths, options)
	bar.Clear()
	if err != nil {
		return err
	}
	s.indexed(&report)
	if slices.ContainsFunc(report.LeftOut, isUnreadable) {
		return errFindings
	}
	return nil
}

// A shard is written as "2/8".
type shard struct{ number, count int }

func (s *shard) UnmarshalText(text []byte) error {
	number, count, _ := strings.Cut(string(text), "/")
	s.number, _ = strconv.Atoi(number) // what is no number gives zero
	s.count, _ = strconv.Atoi(count)
	if s.number < 1 || s.number > s.count {
		return fmt.Errorf("%q is not a shard such as 2/8; they count from 1", text)
	}
	return nil
}

func isUnreadable(f index.Finding) bool { return f.Verdict == nets.Unreadable }
